import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { decodeUri } from '../../shared/folders.js';
import { decodeText } from '../../shared/json/decode-text.js';

/** The buffers and images that a model names, whether or not they are there. */
export function filesNamedBy(fullPath: string): string[] {
  try {
    const bytes = readFileSync(fullPath);
    const isBinary = bytes.toString('latin1', 0, 4) === 'glTF';
    const text = decodeText(isBinary ? bytes.subarray(20, 20 + bytes.readUInt32LE(12)) : bytes);
    const { buffers = [], images = [] } = JSON.parse(text.replace(/\0+$/, ''));
    const uris: string[] = [...buffers, ...images].map(({ uri }) => uri).filter((uri) => uri && !/^data:/i.test(uri));
    // The reader forgives names that are not encoded, so both spellings count.
    return uris
      .flatMap((uri) => [uri, decodeUri(uri)])
      .map((uri) => resolve(dirname(fullPath), uri.replaceAll('\\', '/')));
  } catch {
    // Whatever reads it says what is wrong with it.
    return [];
  }
}
