/**
 * A capture file, in little-endian order:
 *
 *   0   8 bytes   "HEDDLCAP"
 *   8   u32       the version
 *   12  u32       the manifest's length in bytes
 *   16  u32       the data's length in bytes
 *   20  u32       the CRC-32 of all that follows
 *   24            the manifest, as UTF-8 JSON, and then the data, which the manifest points into
 */
import { oneLine } from '../../rhi/checks.js';
import { fail } from '../../shared/errors.js';
import { checkVersion } from '../../shared/versions.js';

export const CAPTURE_VERSION = 1;
export const MAX_CAPTURE_BYTES = 2 ** 31 - 1;
const MAX_MANIFEST_BYTES = 32 << 20;
const MAGIC = 'HEDDLCAP';
const HEADER_BYTES = 24;

/** An offset into the data, and a length. */
export type Extent = [offset: number, length: number];

function crc32(bytes: Uint8Array): number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let value = byte;
    for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
    return value;
  });
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = table[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

export function packContainer(manifest: unknown, data: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const json = new TextEncoder().encode(JSON.stringify(manifest));
  const dataBytes = data.reduce((sum, { length }) => sum + length, 0);
  if (json.length > MAX_MANIFEST_BYTES || HEADER_BYTES + json.length + dataBytes > MAX_CAPTURE_BYTES) {
    fail(
      'limit-exceeded',
      `the frame needs ${json.length} bytes of manifest and ${dataBytes} of data; a capture holds 32 MiB and 2 GiB`,
    );
  }
  const file = new Uint8Array(HEADER_BYTES + json.length + dataBytes);
  file.set(new TextEncoder().encode(MAGIC));
  let at = HEADER_BYTES;
  for (const part of [json, ...data]) {
    file.set(part, at);
    at += part.length;
  }
  const header = new DataView(file.buffer);
  [CAPTURE_VERSION, json.length, dataBytes, crc32(file.subarray(HEADER_BYTES))].forEach((word, index) => {
    header.setUint32(MAGIC.length + 4 * index, word, true);
  });
  return file;
}

export function damaged(name: string, problem: string): never {
  fail('invalid-file', `${name} is damaged: ${oneLine(problem)}`);
}

/** Checks the framing and the checksum. `name` is what errors call the file. */
export function unpackContainer(file: Uint8Array, name: string): { manifest: unknown; data: Uint8Array } {
  if (String.fromCharCode(...file.subarray(0, MAGIC.length)) !== MAGIC) {
    fail('invalid-file', `${name} is no Heddle capture: it does not begin with "${MAGIC}"`);
  }
  if (file.length < HEADER_BYTES) damaged(name, 'it ends inside its header');
  const header = new DataView(file.buffer, file.byteOffset, HEADER_BYTES);
  const [version, jsonBytes, dataBytes, crc] = [0, 1, 2, 3].map((index) =>
    header.getUint32(MAGIC.length + 4 * index, true),
  );
  checkVersion(name, version, CAPTURE_VERSION);
  const dataStart = HEADER_BYTES + jsonBytes;
  if (file.length !== dataStart + dataBytes)
    damaged(name, `it has ${file.length} bytes, and should have ${dataStart + dataBytes}`);
  if (jsonBytes > MAX_MANIFEST_BYTES) damaged(name, `its manifest is over the limit of ${MAX_MANIFEST_BYTES} bytes`);
  if (crc32(file.subarray(HEADER_BYTES)) !== crc) damaged(name, 'its checksum does not match');
  try {
    // The copy is for shared memory, which a decoder refuses.
    const text = new TextDecoder('utf-8', { fatal: true }).decode(
      new Uint8Array(file.subarray(HEADER_BYTES, dataStart)),
    );
    return { manifest: JSON.parse(text), data: file.subarray(dataStart) };
  } catch {
    return damaged(name, 'its manifest is not JSON');
  }
}
