/** Windows-1252 from 0x80 to 0x9f. */
const WINDOWS_SIGNS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decodeUtf32(bytes: Uint8Array, isLittleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let text = '';
  for (let offset = 0; offset + 4 <= bytes.length; offset += 4) {
    const point = view.getUint32(offset, isLittleEndian);
    text += String.fromCodePoint(point > 0x10ffff ? 0xfffd : point);
  }
  return text;
}

function decode(bytes: Uint8Array, onGuess?: () => void): string {
  // JSON and WGSL begin with an ASCII character, so its zero bytes give the encoding away where no mark does.
  const [first, second, third, fourth] = bytes;
  if (first === 0 && second === 0) return decodeUtf32(bytes, false);
  const isLittleEndian = (first === 0xff && second === 0xfe) || second === 0;
  if (isLittleEndian && third === 0 && fourth === 0) return decodeUtf32(bytes, true);
  if (isLittleEndian) return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || first === 0) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    onGuess?.();
    // Some versions of Node decode this as Latin-1, which has controls where Windows has its signs.
    const text = new TextDecoder('windows-1252').decode(bytes);
    return text.replace(/[\x80-\x9f]/g, (control) => WINDOWS_SIGNS[control.charCodeAt(0) - 0x80]);
  }
}

/**
 * A file's text as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and Windows-1252
 * where the bytes are not UTF-8. That last is a guess, of which `onGuess` is told. Any thread.
 */
export function decodeText(input: string | Uint8Array, onGuess?: () => void): string {
  // Browsers' TextDecoder refuses views of shared memory.
  const text =
    typeof input === 'string' ? input : decode(input.buffer instanceof ArrayBuffer ? input : input.slice(), onGuess);
  return text.replace(/^(\uFEFF|\u00EF\u00BB\u00BF)+/, '');
}
