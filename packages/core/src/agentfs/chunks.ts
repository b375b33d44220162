import { NO_BYTES } from '../base/bytes.ts';
import { OffshootError } from '../base/errors.ts';
import { MIB } from '../base/limits.ts';
import { piecesOf } from '../fs/content.ts';
import type { ByteSource } from '../fs/file-system.ts';
import type { Database } from './database.ts';

/** How much one query returns, or one read of a source takes. */
const PIECE_BYTES = MIB;
/** The specification has no holes, so a gap is stored as zeros, and a wrong position must fail. */
export const MAX_GAP_BYTES = 1024 * MIB;

type Piece = [offset: number, data: Uint8Array | null];

const READ = `SELECT chunk_index * ?4, CAST(data AS BLOB) FROM fs_data
  WHERE ino = ?1 AND chunk_index BETWEEN ?2 AND ?3`;
/** Schema 0.0 has pieces of any size. The first that matters starts at or before the position. */
const READ_BY_OFFSET = `SELECT "offset", CAST(data AS BLOB) FROM fs_data
  WHERE ino = ?1 AND "offset" < ?3 AND "offset" >= ifnull(
    (SELECT max("offset") FROM fs_data WHERE ino = ?1 AND "offset" <= ?2), 0)
  ORDER BY "offset"`;
const PUT = `INSERT INTO fs_data (ino, chunk_index, data) VALUES (?, ?, ?)
  ON CONFLICT (ino, chunk_index) DO UPDATE SET data = excluded.data`;

/** The content of files, in `fs_data`. The caller keeps `fs_inode.size`. */
export class Chunks {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  /** What no chunk holds reads as zeros, since agentfs-sdk grows a file without adding any. */
  read(ino: number, into: Uint8Array, at: number): void {
    const { version, chunkSize } = this.#db.schema;
    const stride = Math.max(PIECE_BYTES, chunkSize);
    into.fill(0);
    for (let done = 0; done < into.length; done += stride) {
      const part = into.subarray(done, done + stride);
      const [start, end] = [at + done, at + done + part.length];
      const [first, last] = [Math.floor(start / chunkSize), Math.floor((end - 1) / chunkSize)];
      const pieces =
        version === '0.0'
          ? this.#db.run<Piece>(READ_BY_OFFSET, ino, start, end)
          : this.#db.run<Piece>(READ, ino, first, last, chunkSize);
      for (const [offset, data] of pieces) {
        if (!data || !Number.isInteger(offset) || (version !== '0.0' && data.length > chunkSize)) {
          const message = `${this.#db.name} is damaged: inode ${ino} has a malformed chunk.`;
          throw new OffshootError('ECORRUPT', message);
        }
        const skipped = Math.max(0, start - offset);
        part.set(data.subarray(skipped, end - offset), offset + skipped - start);
      }
    }
  }

  /** Stores content from the file's start, over the chunks that are there. */
  fill(ino: number, content: Uint8Array | ByteSource): void {
    const { chunkSize } = this.#db.schema;
    let index = 0;
    for (const piece of piecesOf(content, Math.ceil(PIECE_BYTES / chunkSize) * chunkSize)) {
      for (let at = 0; at < piece.length; at += chunkSize) {
        this.#db.run(PUT, ino, index++, piece.subarray(at, at + chunkSize));
      }
    }
  }

  /** Overwrites a range of a file that has `size` bytes, and fills the gap before it. */
  write(ino: number, size: number, bytes: Uint8Array, at: number): void {
    const { chunkSize } = this.#db.schema;
    const end = at + bytes.length;
    const newSize = Math.max(size, end);
    const scratch = new Uint8Array(Math.min(chunkSize, newSize));
    for (let index = Math.floor(Math.min(at, size) / chunkSize); index * chunkSize < end; index++) {
      const start = index * chunkSize;
      const length = Math.min(chunkSize, newSize - start);
      const given = bytes.subarray(Math.max(0, start - at), Math.max(0, start + length - at));
      const chunk = given.length === length ? given : scratch.subarray(0, length).fill(0);
      if (chunk !== given) {
        if (start < size) this.read(ino, chunk.subarray(0, size - start), start);
        if (given.length > 0) chunk.set(given, Math.max(0, at - start));
      }
      this.#db.run(PUT, ino, index, chunk);
    }
  }

  resize(ino: number, size: number, newSize: number): void {
    if (newSize > size) {
      this.write(ino, size, NO_BYTES, newSize);
      return;
    }
    const { chunkSize } = this.#db.schema;
    this.dropAfter(ino, newSize);
    if (newSize % chunkSize === 0) return;
    this.#db.run(
      'UPDATE fs_data SET data = substr(CAST(data AS BLOB), 1, ?) WHERE ino = ? AND chunk_index = ?',
      ...[newSize % chunkSize, ino, Math.floor(newSize / chunkSize)],
    );
  }

  /** Removes the chunks that a file of `size` bytes does not have. */
  dropAfter(ino: number, size: number): void {
    const count = Math.ceil(size / this.#db.schema.chunkSize);
    this.#db.run('DELETE FROM fs_data WHERE ino = ? AND chunk_index >= ?', ino, count);
  }
}
