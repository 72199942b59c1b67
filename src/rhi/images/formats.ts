import { fail } from '../../shared/errors.js';

/** What a format can hold. */
export type ImageAspect = 'color' | 'depth' | 'stencil';

export interface FormatInfo {
  /** In texels: 1 unless the format is compressed. */
  readonly blockWidth: number;
  readonly blockHeight: number;
  /** For the packed depth formats, whose layout WebGPU hides, an estimate. */
  readonly blockBytes: number;
  readonly aspects: readonly ImageAspect[];
  /** The optional feature that it needs. */
  readonly feature?: GPUFeatureName;
  /** Whether every device can draw non-integer colours into it. */
  readonly isRenderableFloat: boolean;
}

const known: Partial<Record<string, FormatInfo>> = /* @__PURE__ */ Object.create(null);

function describe(format: string): FormatInfo | undefined {
  const base = { blockWidth: 1, blockHeight: 1, aspects: ['color'], isRenderableFloat: false } as const;
  const block = (blockBytes: number, feature: GPUFeatureName, blockWidth = 4, blockHeight = 4): FormatInfo => ({
    ...base,
    blockWidth,
    blockHeight,
    blockBytes,
    feature,
  });

  const plain = /^(r|rg|rgba|bgra)(8|16|32)(unorm|snorm|uint|sint|float)(-srgb)?$/.exec(format);
  if (plain && !/(8float|32.norm)$|^bgra(?!8unorm)|^(?!(rgba|bgra)8unorm).*srgb/.test(format)) {
    const [, channels, bits, type] = plain;
    const isWideNorm = bits === '16' && type.endsWith('norm');
    return {
      ...base,
      blockBytes: (channels.length * Number(bits)) / 8,
      feature: isWideNorm ? 'texture-formats-tier1' : undefined,
      isRenderableFloat: type === 'float' || type === 'unorm',
    };
  }
  if (/^(rgb10a2u(int|norm)|rg11b10ufloat|rgb9e5ufloat)$/.test(format)) {
    return { ...base, blockBytes: 4, isRenderableFloat: format === 'rgb10a2unorm' };
  }
  if (/^bc([1237]-rgba-unorm(-srgb)?|(4-r|5-rg)-[us]norm|6h-rgb-u?float)$/.test(format)) {
    return block(/^bc[14]/.test(format) ? 8 : 16, 'texture-compression-bc');
  }
  if (/^(etc2-(rgb8|rgb8a1|rgba8)unorm(-srgb)?|eac-rg?11[us]norm)$/.test(format)) {
    return block(/rgba8|rg11/.test(format) ? 16 : 8, 'texture-compression-etc2');
  }
  const astc = /^astc-(4x4|5x[45]|6x[56]|8x[568]|10x(?:[568]|10)|12x1[02])-unorm(-srgb)?$/.exec(format);
  if (astc) return block(16, 'texture-compression-astc', ...astc[1].split('x').map(Number));

  if (format === 'stencil8') return { ...base, blockBytes: 1, aspects: ['stencil'] };
  if (format === 'depth16unorm') return { ...base, blockBytes: 2, aspects: ['depth'] };
  if (format === 'depth24plus' || format === 'depth32float') return { ...base, blockBytes: 4, aspects: ['depth'] };
  if (format === 'depth24plus-stencil8') return { ...base, blockBytes: 4, aspects: ['depth', 'stencil'] };
  if (format === 'depth32float-stencil8') {
    return { ...base, blockBytes: 8, aspects: ['depth', 'stencil'], feature: format };
  }
}

/** The block size and aspects of a format. Any thread. */
export function formatInfo(format: GPUTextureFormat): FormatInfo {
  known[format] ??= describe(format) ?? fail('invalid-argument', `"${format}" is no WebGPU texture format`);
  return known[format];
}

/** The same format with sRGB encoding taken off, or put on. */
export function srgbTwin(format: GPUTextureFormat): GPUTextureFormat | undefined {
  if (format.endsWith('-srgb')) return format.slice(0, -5) as GPUTextureFormat;
  return /^(rgba8|bgra8|bc[1237]|etc2|astc).*unorm$/.test(format) ? (`${format}-srgb` as GPUTextureFormat) : undefined;
}
