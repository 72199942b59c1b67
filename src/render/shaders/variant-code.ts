import { enumConstant, maskOf, type ShaderOption, type VariantId } from './shader-options.js';
import type { ShaderReflection } from './shader-reflection.js';
import { lineBreaksOf } from './shader-source.js';
import { DIRECTIVE } from './wgsl-parser.js';

/** The uniform that holds the values of the options that a variant has not baked. */
export const OPTION_KEY = 'heddle_options';

function bakedValue(option: ShaderOption, { key, mask }: VariantId): string {
  const bits = maskOf(option);
  const index = mask & bits ? Number((key & bits) >> BigInt(option.bitOffset)) : option.defaultIndex;
  return option.kind === 'boolean' ? `${index > 0}` : `${option.min + index}`;
}

function dynamicValue({ type, min, bitOffset, bitCount }: ShaderOption): string {
  const word = bitOffset >> 5;
  const shift = bitOffset & 31;
  const carry = shift + bitCount > 32 ? ` | (${OPTION_KEY}[${word + 1}] << ${32 - shift}u)` : '';
  const value = `${type}(((${OPTION_KEY}[${word}] >> ${shift}u)${carry}) & ${2 ** bitCount - 1}u)`;
  return min ? `${type}(${value} + ${min})` : value;
}

/**
 * Plain WGSL for the variant that bakes the options in `id`. Every line keeps its number, and what is generated goes last.
 *
 * Each use of an unbaked option becomes a read of the key. A `var<private>` would be simpler, but WGSL takes it to be
 * non-uniform, and so would refuse `textureSample` under `if (option)`.
 */
export function variantCode(reflection: ShaderReflection, id: VariantId): string {
  const { source, declarations, stagesOf } = reflection;
  const replacements = new Map<string, string>();
  let generated = '';

  for (const { name, group, entry, looseConstants } of reflection.resources) {
    if (!looseConstants) continue;
    const members = looseConstants.map((member) => {
      replacements.set(member.name, `${name}.${member.name}`);
      return `${[...member.attributes].map(([key, value]) => `@${key}(${value}) `).join('')}${member.name}: ${member.type}`;
    });
    generated += `struct ${name}_t { ${members} }\n`;
    generated += `@group(${group}) @binding(${entry.binding}) var<uniform> ${name}: ${name}_t;\n`;
  }
  const bound = new Map(reflection.resources.map((resource) => [resource.name, resource]));

  for (const option of reflection.options) {
    const { name, type, enumValues } = option;
    if (maskOf(option) & ~id.mask && stagesOf(name)) replacements.set(name, dynamicValue(option));
    else generated += `const ${name}: ${type} = ${bakedValue(option, id)};\n`;
    generated += enumValues.map((value, index) => `const ${enumConstant(name, value)}: ${type} = ${index};\n`).join('');
  }
  generated += `@group(0) @binding(${reflection.keyBinding}) var<uniform> ${OPTION_KEY}: vec4u;\n`;

  let directives = '';
  let code = '';
  let from = 0;
  const replace = (start: number, end: number, text: string): void => {
    code += source.text.slice(from, start) + text + lineBreaksOf(source.text.slice(start, end));
    from = end;
  };
  for (const { kind, name, attributes, start, keywordStart, end, references } of declarations) {
    const resource = bound.get(name);
    if (resource) {
      replace(start, keywordStart, `@group(${resource.group}) @binding(${resource.entry.binding}) `);
    } else if (attributes.has('srg') || attributes.has('option')) {
      replace(start, end, '');
    } else if (DIRECTIVE.test(kind)) {
      // Directives must come first, even those of an included module.
      directives += source.text.slice(start, end).replace(/\n/g, ' ');
      replace(start, end, '');
    } else {
      for (const { name, offset } of references) {
        const text = replacements.get(name);
        if (text) replace(offset, offset + name.length, text);
      }
    }
  }
  return directives + code + source.text.slice(from) + generated;
}
