import { checkInteger } from '../../rhi/checks.js';
import { fail } from '../../shared/errors.js';
import { checkChoice, checkOptions, type OptionNames } from '../../shared/options.js';
import type { TextureOptions } from './texture-data.js';

export const TEXTURE_OPTIONS: OptionNames<TextureOptions> = { name: 0, sampler: 0, mipmaps: 0 };

const ADDRESS_MODES = ['repeat', 'clamp-to-edge', 'mirror-repeat'];
const FILTERS = ['linear', 'nearest'];
/** The first of each list is the default. A material's textures are never compared, so there is no `compare`. */
const SAMPLER_CHOICES = {
  addressModeU: ADDRESS_MODES,
  addressModeV: ADDRESS_MODES,
  magFilter: FILTERS,
  minFilter: FILTERS,
  mipmapFilter: FILTERS,
};
const SAMPLER_OPTIONS = {
  ...SAMPLER_CHOICES,
  addressModeW: 0,
  lodMinClamp: 0,
  lodMaxClamp: 0,
  maxAnisotropy: 0,
  label: 0,
};

/** A frozen copy with the defaults filled in. A device would refuse a bad one only in some later frame. */
export function checkSampler(texture: string, given: GPUSamplerDescriptor): Readonly<GPUSamplerDescriptor> {
  const what = `the sampler of texture "${texture}"`;
  checkOptions(what, given, SAMPLER_OPTIONS);
  const { label: _, ...sampler } = given;
  for (const [name, choices] of Object.entries(SAMPLER_CHOICES)) {
    const value = sampler[name as keyof typeof SAMPLER_CHOICES] ?? choices[0];
    Object.assign(sampler, { [name]: checkChoice(`${name} of ${what}`, value, choices) });
  }
  const { maxAnisotropy = 1, magFilter, minFilter, mipmapFilter } = sampler;
  checkInteger(`maxAnisotropy of ${what}`, maxAnisotropy, 1, 65535);
  if (maxAnisotropy > 1 && [magFilter, minFilter, mipmapFilter].includes('nearest')) {
    fail('invalid-argument', `${what} has a maxAnisotropy, which needs all its filters to be linear`);
  }
  return Object.freeze(sampler);
}
