import type { GltfImage } from '../gltf-data.js';

type Header = Pick<GltfImage, 'type' | 'width' | 'height'>;

function jpegHeader(view: DataView): Header | undefined {
  for (let offset = 2; view.getUint8(offset) === 0xff; ) {
    const marker = view.getUint8(offset + 1);
    // C0 to CF start a frame, but for the Huffman, reserved and arithmetic-coding markers among them.
    if (marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker)) {
      return { type: 'jpeg', width: view.getUint16(offset + 7), height: view.getUint16(offset + 5) };
    }
    offset += marker === 0xff ? 1 : 2 + view.getUint16(offset + 2);
  }
}

function webpHeader(view: DataView, chunk: string): Header {
  const bits = (offset: number, shift: number, count: number): number =>
    (view.getUint32(offset, true) >>> shift) & (2 ** count - 1);
  if (chunk === 'VP8X') return { type: 'webp', width: bits(24, 0, 24) + 1, height: bits(26, 8, 24) + 1 };
  if (chunk === 'VP8L') return { type: 'webp', width: bits(21, 0, 14) + 1, height: bits(21, 14, 14) + 1 };
  return { type: 'webp', width: bits(26, 0, 14), height: bits(26, 16, 14) };
}

/** An image's type and size, from its bytes: files often give the wrong media type. Undefined if it is none of ours. */
export function readImageHeader(bytes: Uint8Array): Header | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const text = (first: number, end: number): string => String.fromCharCode(...bytes.subarray(first, end));
  try {
    if (text(1, 4) === 'PNG' && text(12, 16) === 'IHDR') {
      return { type: 'png', width: view.getUint32(16), height: view.getUint32(20) };
    }
    if (text(1, 7) === 'KTX 20') {
      return { type: 'ktx2', width: view.getUint32(20, true), height: view.getUint32(24, true) };
    }
    if (text(0, 4) === 'RIFF' && text(8, 12) === 'WEBP') return webpHeader(view, text(12, 16));
    if (view.getUint16(0) === 0xffd8) return jpegHeader(view);
  } catch {
    // The file ends within its header.
  }
}
