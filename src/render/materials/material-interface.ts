import { enumConstant } from '../shaders/shader-options.js';
import type { MaterialInterface } from '../shaders/shader-pipelines.js';
import type { Texture } from '../textures/texture.js';
import type { MaterialType } from './material-type.js';
import type { MaterialProperty } from './property.js';

/** For each image, the name of a generated function, what it calls, and its parameters after `uv`. */
const SAMPLERS = [
  ['sample', 'textureSample', ''],
  ['sampleLevel', 'textureSampleLevel', ', level: f32'],
  ['sampleGrad', 'textureSampleGrad', ', ddx: vec2f, ddy: vec2f'],
] as const;

/** The material group for one type and set of textures. */
export interface MaterialLayout extends MaterialInterface {
  /** What each entry after the rows at binding 0 holds: the image of that property's texture, or its sampler. */
  readonly sources: readonly { readonly property: MaterialProperty; readonly texture: Texture }[];
}

const samplingFunctions = ({ inputName }: MaterialProperty): string[] =>
  SAMPLERS.map(([prefix]) => `${prefix}_${inputName}`);

const rowFunctions = ({ rowFields }: MaterialType): string[] => [
  'materialConstants',
  ...rowFields.map(({ name }) => `read_${name}`),
];

/** Whether a shader of the type reaches generated code that depends on the material group. */
export function readsMaterial(type: MaterialType, stagesOf: (name: string) => number): boolean {
  const names = type.images.flatMap((image) => [`has_${image.inputName}`, ...samplingFunctions(image)]);
  return [...rowFunctions(type), ...names].some(stagesOf);
}

/**
 * Generates what a material's shaders call, and lays out its group. Only textures that are set and sampled are bound, to
 * the stages that sample them, and equal textures and samplers share a binding: a stage may have only 16 of each.
 */
export function layOutMaterial(
  type: MaterialType,
  textures: readonly (Texture | null)[],
  samplerIdOf: (texture: Texture) => number,
): MaterialLayout {
  const stagesOf = (names: string[]): number =>
    type.shaders.reduce(
      (all, { shader }) => names.reduce((sum, name) => sum | shader.reflection.stagesOf(name), all),
      0,
    );
  const entries: GPUBindGroupLayoutEntry[] = [
    { binding: 0, visibility: stagesOf(rowFunctions(type)), buffer: { type: 'read-only-storage' } },
  ];
  const lines = [
    `struct MaterialConstants { ${type.rowFields.map(({ name, type }) => `${name}: ${type}`)} }`,
    '@group(2) @binding(0) var<storage> heddle_rows: array<MaterialConstants>;',
    'fn materialConstants(row: u32) -> MaterialConstants { return heddle_rows[row]; }',
    // SwiftShader loads every field of a struct, used or not, so a large row is much cheaper to read by the field.
    ...type.rowFields.map(
      ({ name, type }) => `fn read_${name}(row: u32) -> ${type} { return heddle_rows[row].${name}; }`,
    ),
  ];
  for (const { inputName, enumValues = [] } of type.properties.values()) {
    if (inputName)
      lines.push(...enumValues.map((value, index) => `const ${enumConstant(inputName, value)} = ${index}u;`));
  }

  const sources: { property: MaterialProperty; texture: Texture }[] = [];
  const bindings = new Map<Texture | number, number>();
  type.images.forEach((property, index) => {
    const texture = textures[index];
    const stages = stagesOf(samplingFunctions(property));
    const bind = (texture: Texture, kind: 'texture' | 'sampler'): string => {
      const key = kind === 'texture' ? texture : samplerIdOf(texture);
      const binding = bindings.get(key) ?? entries.length;
      if (binding === entries.length) {
        bindings.set(key, binding);
        entries.push({ binding, visibility: 0, [kind]: {} });
        sources.push({ property, texture });
        lines.push(
          `@group(2) @binding(${binding}) var heddle_${binding}: ${kind}${kind === 'texture' ? '_2d<f32>' : ''};`,
        );
      }
      entries[binding].visibility |= stages;
      return `heddle_${binding}`;
    };
    const bound = texture && stages ? `${bind(texture, 'texture')}, ${bind(texture, 'sampler')}` : '';

    lines.push(`const has_${property.inputName} = ${!!texture};`);
    for (const [prefix, builtIn, parameters] of SAMPLERS) {
      const value = bound
        ? `${builtIn}(${bound}, uv${parameters.replace(/: \w+/g, '')})`
        : `vec4f(${property.fallback})`;
      lines.push(`fn ${prefix}_${property.inputName}(uv: vec2f${parameters}) -> vec4f { return ${value}; }`);
    }
  });

  const set = type.images.filter((_, index) => textures[index]).map(({ id }) => id);
  const description = ` of material type "${type.name}"${set.length > 0 ? `, with the images ${set.join(', ')},` : ''}`;
  return { description, code: lines.join('\n'), entries, sources };
}
