import { OffshootError, type ErrorCode } from '../../base/errors.ts';
import { u32 } from '../../codec/layout.ts';
import { toWireError } from '../wire-error.ts';
import { encodeFrame, ERROR_TYPE } from './frame.ts';
import { fixed, partsOf, readWhole, record, sizedText } from './shapes.ts';

const Status = { notFound: 404, badInput: 422, failed: 500 } as const;
const BAD_INPUT: ErrorCode[] = ['EINVAL', 'ELIMIT', 'ECONFLICT', 'EFORMAT', 'ENOTSUP'];

const errorBody = /* @__PURE__ */ record({ status: fixed(u32), detail: sizedText() });

export function encodeError(requestId: bigint, error: unknown): Uint8Array {
  const { code, message: detail } = toWireError(error);
  const status =
    code === 'ENOENT'
      ? Status.notFound
      : BAD_INPUT.includes(code)
        ? Status.badInput
        : Status.failed;
  return encodeFrame(
    { type: ERROR_TYPE, flags: 0, requestId },
    partsOf(errorBody, { status, detail }),
  );
}

export function decodeError(body: Uint8Array): OffshootError {
  const { status, detail } = readWhole(errorBody, body);
  const code =
    status === Status.notFound ? 'ENOENT' : status === Status.badInput ? 'EINVAL' : 'EIO';
  return new OffshootError(code, detail);
}
