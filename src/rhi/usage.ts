// WebGPU's flags, with its values. Node has no globals for them until a GPU is opened, and workers never have.

/** The bits of `GPUBufferUsage` that a pool can ask for. Any thread. */
export const BufferUsage = {
  COPY_SRC: 4,
  COPY_DST: 8,
  INDEX: 16,
  VERTEX: 32,
  UNIFORM: 64,
  STORAGE: 128,
  INDIRECT: 256,
  QUERY_RESOLVE: 512,
} as const;

/** The bits of `GPUTextureUsage`. Any thread. */
export const ImageUsage = {
  COPY_SRC: 1,
  COPY_DST: 2,
  TEXTURE_BINDING: 4,
  STORAGE_BINDING: 8,
  RENDER_ATTACHMENT: 16,
} as const;

export const ALL_BUFFER_USAGES = 1020;
export const ALL_IMAGE_USAGES = 31;

/** The bits of `GPUShaderStage`. Any thread. */
export const ShaderStage = { VERTEX: 1, FRAGMENT: 2, COMPUTE: 4 } as const;

/** Spells out `bits` for a message. */
export function usageNames(flags: Readonly<Record<string, number>>, bits: number): string {
  return Object.keys(flags)
    .filter((name) => bits & flags[name])
    .join(' | ');
}
