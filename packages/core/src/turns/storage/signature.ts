import { equalBytes, toUtf8 } from '../../base/bytes.ts';
import { OffshootError } from '../../base/errors.ts';
import { checksummed, fixedBytes, u32 } from '../../codec/layout.ts';

const VERSION = 1;

const signatureRecord = checksummed({ magic: fixedBytes(8), version: u32 });

export const SIGNATURE_BYTES = signatureRecord.size;

/** The first bytes of each file that is ours rather than CXDB's. */
export class Signature {
  readonly bytes: Uint8Array;
  readonly #fileName: string;
  readonly #magic: Uint8Array;

  constructor(fileName: string, magic: string) {
    this.#fileName = fileName;
    this.#magic = toUtf8(magic);
    this.bytes = signatureRecord.encode({ magic: this.#magic, version: VERSION });
  }

  /** False if it is absent or damaged. A whole signature of a later version throws. */
  starts(bytes: Uint8Array): boolean {
    if (!signatureRecord.isIntact(bytes, 0)) return false;
    const { magic, version } = signatureRecord.read(bytes, 0);
    if (!equalBytes(magic, this.#magic)) return false;
    if (version <= VERSION) return true;
    throw new OffshootError(
      'EVERSION',
      `${this.#fileName} is of format version ${version}, and this release reads up to ${VERSION}: upgrade Offshoot.`,
    );
  }
}
