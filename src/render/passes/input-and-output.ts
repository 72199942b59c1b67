import type { PassImage, PassOptions, PassSlot } from './pass-options.js';

/**
 * Options for a pass from `Input` to `Output`, unless they bring slots of their own. The output is a new image of the
 * input's size and format until it is connected elsewhere, and the input itself while the pass is disabled.
 */
export function withInputAndOutput<Options extends PassOptions>(
  options: Options,
  input: Partial<PassSlot>,
  output: Partial<PassSlot>,
  image?: Partial<PassImage>,
): Options {
  if (options.slots?.length) return options;
  const result: PassImage = { name: 'Result', sizeSource: 'This.Input', formatSource: 'This.Input', ...image };
  return {
    ...options,
    slots: [
      { name: 'Input', type: 'input', ...input },
      { name: 'Output', type: 'output', ...output },
    ],
    images: [result, ...(options.images ?? [])],
    connections: { Output: 'This.Result', ...options.connections },
    fallbacks: { Output: 'Input', ...options.fallbacks },
  };
}
