import { formatInfo } from '../../../rhi/images/formats.js';

const IRREGULAR: Readonly<Record<string, GPUTextureFormat>> = {
  R10G10B10A2_UNORM: 'rgb10a2unorm',
  R10G10B10A2_UINT: 'rgb10a2uint',
  R11G11B10_FLOAT: 'rg11b10ufloat',
  D16_UNORM: 'depth16unorm',
  D24_UNORM_S8_UINT: 'depth24plus-stencil8',
  D32_FLOAT: 'depth32float',
  D32_FLOAT_S8X24_UINT: 'depth32float-stencil8',
};

/** WebGPU's name for a format that Atom or WebGPU names, if it has one. */
export function webGpuFormat(name: string): GPUTextureFormat | undefined {
  if (Object.hasOwn(IRREGULAR, name)) return IRREGULAR[name];
  // R16G16_FLOAT is rg16float.
  const regular = /^([RGBA](8|16|32)(?:[RGBA]\2)*)_([A-Z]+)(_SRGB)?$/.exec(name);
  const spelled = regular && `${regular[1].replace(/\d/g, '')}${regular[2]}${regular[3]}${regular[4] ? '-srgb' : ''}`;
  const format = (spelled?.toLowerCase() ?? name) as GPUTextureFormat;
  try {
    formatInfo(format);
    return format;
  } catch {
    return undefined;
  }
}
