import { messageOf, OffshootError, type ErrorCode } from '../base/errors.ts';

const MOST_CAUSES = 4;

interface WireCause {
  name: string;
  message: string;
  code?: string;
  cause?: WireCause;
}

/** An error as plain data, since cloning one would drop its class and its code. */
export interface WireError {
  code: ErrorCode;
  message: string;
  path?: string;
  cause?: WireCause;
}

export function toWireError(error: unknown): WireError {
  if (error instanceof OffshootError) {
    const { code, message, path } = error;
    return { code, message, path, cause: toCause(error.cause, MOST_CAUSES) };
  }
  const message = `Offshoot failed unexpectedly: ${messageOf(error)}`;
  return { code: 'EINTERNAL', message, cause: toCause(error, MOST_CAUSES) };
}

export function fromWireError({ code, message, path, cause }: WireError): OffshootError {
  return new OffshootError(code, message, cause ? { path, cause: fromCause(cause) } : { path });
}

function toCause(error: unknown, depth: number): WireCause | undefined {
  if (error === undefined || depth === 0) return undefined;
  if (!(error instanceof Error)) return { name: 'Error', message: messageOf(error) };
  const code = 'code' in error && typeof error.code === 'string' ? error.code : undefined;
  return { name: error.name, message: error.message, code, cause: toCause(error.cause, depth - 1) };
}

function fromCause({ name, message, code, cause }: WireCause): Error {
  if (name === 'OffshootError') return fromWireError({ code: code as ErrorCode, message, cause });
  const error = new Error(message, cause && { cause: fromCause(cause) });
  return Object.assign(error, code === undefined ? { name } : { name, code });
}
