import { ASPECTS, Op } from '../../shared/commands/command-table.js';
import { fail } from '../../shared/errors.js';
import { SLOT_MASK } from '../../shared/handles.js';
import { formatInfo } from '../images/formats.js';
import type { Image } from '../images/image.js';
import { sizeAt } from './replay-render.js';
import type { ReplayState } from './replay-state.js';

const BUFFER_WORDS = 4;
const REGION_WORDS = 6;

function regionAt(state: ReplayState, at: number): GPUTexelCopyTextureInfo {
  const { words } = state;
  const image = state.referents[words[at] & SLOT_MASK] as Image;
  const mipLevel = (words[at + 1] >>> 0) - image.firstStoredMip;
  if (words[at + 1] < image.residentMipLevel)
    fail('invalid-argument', `mip ${words[at + 1]} of image "${image.name}" is not in memory`);
  const origin = [words[at + 2] >>> 0, words[at + 3] >>> 0, words[at + 4] >>> 0];
  return { texture: state.native(at), mipLevel, origin, aspect: ASPECTS[words[at + 5]] };
}

const extentAt = ({ words }: ReplayState, at: number): number[] => [0, 1, 2].map((axis) => words[at + axis] >>> 0);

/** How far a copy reaches into its buffer depends on the image's format, which the recording thread does not know. */
function layoutAt(state: ReplayState, at: number): GPUTexelCopyBufferInfo {
  const { words, referents } = state;
  const offset = words[at + 1] >>> 0;
  const bytesPerRow = sizeAt(words, at + 2);
  const rowsPerImage = sizeAt(words, at + 3);
  const [width, height, layers] = extentAt(state, at + BUFFER_WORDS + REGION_WORDS);
  const { format, aspects } = referents[words[at + BUFFER_WORDS] & SLOT_MASK] as Image;
  const { blockWidth, blockHeight, blockBytes } = formatInfo(format);
  const isStencil = ASPECTS[words[at + BUFFER_WORDS + 5]] === 'stencil-only';
  const rowBytes = Math.ceil(width / blockWidth) * (isStencil ? 1 : aspects.length > 1 ? 4 : blockBytes);
  const rows = Math.ceil(height / blockHeight);
  const lastRow = (rowsPerImage ?? rows) * (layers - 1) + rows - 1;
  if (rows * layers > 0) referents[words[at] & SLOT_MASK].checkUse?.(offset + (bytesPerRow ?? 0) * lastRow + rowBytes);
  return { buffer: state.native(at), offset, bytesPerRow, rowsPerImage };
}

/** Makes the call of a copy command. */
export function replayCopy(state: ReplayState, encoder: GPUCommandEncoder, at: number): void {
  const { words } = state;
  const uint = (index: number): number => words[at + index] >>> 0;
  const buffer = (index: number): GPUBuffer => state.native(at + index);
  const region = at + 1 + BUFFER_WORDS;
  switch (words[at] & 0xff) {
    case Op.copyBufferToBuffer:
      encoder.copyBufferToBuffer(buffer(1), uint(2), buffer(3), uint(4), uint(5));
      break;
    case Op.clearBuffer:
      encoder.clearBuffer(buffer(1), uint(2), sizeAt(words, at + 3));
      break;
    case Op.copyBufferToTexture:
      encoder.copyBufferToTexture(
        layoutAt(state, at + 1),
        regionAt(state, region),
        extentAt(state, region + REGION_WORDS),
      );
      break;
    case Op.copyTextureToBuffer:
      encoder.copyTextureToBuffer(
        regionAt(state, region),
        layoutAt(state, at + 1),
        extentAt(state, region + REGION_WORDS),
      );
      break;
    case Op.copyTextureToTexture: {
      const second = at + 1 + REGION_WORDS;
      encoder.copyTextureToTexture(
        regionAt(state, at + 1),
        regionAt(state, second),
        extentAt(state, second + REGION_WORDS),
      );
      break;
    }
    case Op.resolveQuerySet:
      encoder.resolveQuerySet(state.native(at + 1), uint(2), uint(3), buffer(4), uint(5));
  }
}
