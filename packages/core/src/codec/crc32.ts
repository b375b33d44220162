const IEEE_POLYNOMIAL = 0xedb88320;

/** Four tables of 256, so that each round takes four bytes. */
const TABLES = /* @__PURE__ */ makeTables();

function makeTables(): Int32Array {
  const tables = new Int32Array(1024);
  for (let index = 0; index < tables.length; index++) {
    let crc = index < 256 ? index : (tables[index - 256] as number);
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? IEEE_POLYNOMIAL ^ (crc >>> 1) : crc >>> 1;
    tables[index] = crc;
  }
  return tables;
}

/**
 * The IEEE CRC-32, going on from the `previous` bytes' one. For short records this beats a call
 * into WebAssembly, and needs no loading.
 */
export function crc32(bytes: Uint8Array, start = 0, end = bytes.length, previous = 0): number {
  let crc = ~previous;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    crc =
      (TABLES[768 + ((crc ^ (bytes[at] as number)) & 255)] as number) ^
      (TABLES[512 + (((crc >>> 8) ^ (bytes[at + 1] as number)) & 255)] as number) ^
      (TABLES[256 + (((crc >>> 16) ^ (bytes[at + 2] as number)) & 255)] as number) ^
      (TABLES[(crc >>> 24) ^ (bytes[at + 3] as number)] as number);
  }
  for (; at < end; at++) {
    crc = (TABLES[(crc ^ (bytes[at] as number)) & 255] as number) ^ (crc >>> 8);
  }
  return ~crc >>> 0;
}
