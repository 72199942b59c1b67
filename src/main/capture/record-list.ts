import type { CommandEncoder } from '../../shared/commands/command-encoder.js';
import {
  ASPECTS,
  COMMANDS,
  CONSTANT_ALIGNMENT,
  MAX_CONSTANT_BYTES,
  MAX_ROOT_CONSTANT_BYTES,
} from '../../shared/commands/command-table.js';
import type { BufferCopy, TextureCopy } from '../../shared/commands/copy-arguments.js';
import { type DecodedCommand, decodeStream } from '../../shared/commands/decode.js';
import { isHandleKind } from './handle-words.js';

/** The arguments of a command by name. Each is of whatever type the call that takes it wants. */
type Arguments = Record<string, never>;

const bufferCopy = ({ buffer, offset, bytesPerRow, rowsPerImage }: Arguments): BufferCopy => ({
  buffer,
  offset,
  bytesPerRow,
  rowsPerImage,
});

const textureCopy = (values: Arguments, end: 'source' | 'destination'): TextureCopy => ({
  texture: values[end],
  mipLevel: values[`${end}MipLevel`],
  origin: ['X', 'Y', 'Z'].map((axis) => values[end + axis]),
  aspect: ASPECTS[values[`${end}Aspect`]],
});

const extent = ({ width, height, depthOrArrayLayers }: Arguments): number[] => [width, height, depthOrArrayLayers];

/** A stream does not say how long its constants are. They are appended in order, so each ends where the next begins. */
function constantsFinder(
  decoded: readonly DecodedCommand[],
  constants: Uint8Array,
): (offset: number, most: number) => Uint8Array {
  const starts = new Set(
    decoded
      .filter(({ name }) => name === 'setConstants' || name === 'setRootOffset')
      .map((command) => command.arguments.offset),
  );
  return (offset, most) => {
    if (offset >= constants.length) throw new Error(`there are no constants at byte ${offset}`);
    let length = CONSTANT_ALIGNMENT;
    while (length < most && !starts.has(offset + length)) length += CONSTANT_ALIGNMENT;
    return constants.subarray(offset, offset + Math.min(length, most));
  };
}

/**
 * Makes a captured list's calls on an encoder. So a file's commands pass every check that an app's do, and root
 * constants take whichever way this device has, whatever the capturing one had.
 */
export function recordList(
  commands: CommandEncoder,
  words: Int32Array,
  constants: Uint8Array,
  handles: readonly number[],
): void {
  const decoded = decodeStream(words);
  const constantsAt = constantsFinder(decoded, constants);
  for (const { name, arguments: stored } of decoded) {
    for (const [argument, type] of Object.entries<string>(COMMANDS[name].arguments)) {
      if (isHandleKind(type)) stored[argument] = handles[stored[argument] as number];
    }
    const values = stored as Arguments;
    const { index, buffer, offset } = values;
    switch (name) {
      case 'setBindGroup':
        commands.setBindGroup(
          index,
          values.bindGroup,
          (values.dynamicOffsets as number[]).length ? values.dynamicOffsets : undefined,
        );
        break;
      case 'setIndexBuffer':
        commands.setIndexBuffer(buffer, `uint${8 * values.bytesPerIndex}` as GPUIndexFormat, offset, values.size);
        break;
      case 'setConstants':
        commands.setConstants(index, constantsAt(offset, MAX_CONSTANT_BYTES));
        break;
      case 'setRootOffset':
        commands.setRootConstants(constantsAt(offset, MAX_ROOT_CONSTANT_BYTES));
        break;
      case 'setImmediates':
        commands.setRootConstants(new Uint32Array(values.values as number[]));
        break;
      case 'setBlendConstant':
        commands.setBlendConstant(Object.values(values));
        break;
      case 'beginPredication':
        commands.beginPredication(buffer, offset, values.skipsOnZero ? 'zero' : 'nonZero');
        break;
      case 'copyBufferToTexture':
        commands.copyBufferToTexture(bufferCopy(values), textureCopy(values, 'destination'), extent(values));
        break;
      case 'copyTextureToBuffer':
        commands.copyTextureToBuffer(textureCopy(values, 'source'), bufferCopy(values), extent(values));
        break;
      case 'copyTextureToTexture':
        commands.copyTextureToTexture(
          textureCopy(values, 'source'),
          textureCopy(values, 'destination'),
          extent(values),
        );
        break;
      default:
        // The others' methods take the arguments as they are stored. The name comes from our table, not from the file.
        Reflect.apply(commands[name], commands, Object.values(values));
    }
  }
}
