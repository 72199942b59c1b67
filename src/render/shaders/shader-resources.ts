import type { ShaderSource } from './shader-source.js';
import type { TypeLayout, TypeResolver } from './type-layout.js';
import type { Declaration, Member } from './wgsl-parser.js';

/** The bind group of each frequency. */
export const GROUPS = { draw: 3, object: 1, material: 2, subpass: 0, pass: 0, view: 0, scene: 0 } as const;

/** How often the values of a shader resource group change. */
export type SrgFrequency = 'draw' | 'object' | 'material' | 'subpass' | 'pass' | 'view' | 'scene';

/** A binding of a shader. */
export interface ShaderResource {
  readonly name: string;
  /** Absent where the source gives the group and the binding itself. */
  readonly frequency?: SrgFrequency;
  readonly group: number;
  /** Its visibility is 0 if no entry point reaches it. */
  readonly entry: GPUBindGroupLayoutEntry;
  /** Whether zeros are bound when it has no value. */
  readonly isOptional: boolean;
  /** For the implicit buffer of a frequency's loose constants: their declarations. */
  readonly looseConstants?: readonly Member[];
  /** For a buffer. Worked out on demand, since a buffer that the user fills may have a type that we cannot lay out. */
  readonly layout: () => TypeLayout;
}

const MAX_INPUTS = 512;

const SAMPLE_TYPES: Record<string, GPUTextureSampleType> = { f32: 'float', i32: 'sint', u32: 'uint' };
const ACCESS: Record<string, GPUStorageTextureAccess> = {
  read: 'read-only',
  write: 'write-only',
  read_write: 'read-write',
};

type BindingType = Omit<GPUBindGroupLayoutEntry, 'binding' | 'visibility'>;

function bindingTypeOf([space, access]: readonly string[], type: string, isFiltered: boolean): BindingType | undefined {
  if (space === 'uniform') return { buffer: { type: 'uniform' } };
  if (space === 'storage') return { buffer: { type: access === 'read_write' ? 'storage' : 'read-only-storage' } };
  if (type === 'sampler') return { sampler: { type: isFiltered ? 'filtering' : 'non-filtering' } };
  if (type === 'sampler_comparison') return { sampler: { type: 'comparison' } };

  const match = /^texture_(storage_|depth_)?(multisampled_)?(\dd|cube)(_array)?(?:<(\w+),?(\w*),?>)?$/.exec(type);
  if (!match) return undefined;
  const [, kind, multisampled, dimension, array, format, mode] = match;
  const viewDimension = (array ? `${dimension}-array` : dimension) as GPUTextureViewDimension;
  if (kind === 'storage_') {
    return { storageTexture: { viewDimension, format: format as GPUTextureFormat, access: ACCESS[mode] } };
  }
  const isUnfilterable = format === 'f32' && (multisampled || !isFiltered);
  const sampleType = kind ? 'depth' : isUnfilterable ? 'unfilterable-float' : SAMPLE_TYPES[format];
  return { texture: { viewDimension, sampleType, multisampled: !!multisampled } };
}

/** A shader's bindings, and a way to claim more. `stagesOf` gives the stages that reach a name. */
export function reflectResources(
  declarations: Declaration[],
  types: TypeResolver,
  source: ShaderSource,
  stagesOf: (name: string) => number,
): { resources: ShaderResource[]; claimBinding(group: number): number } {
  const place = ({ attributes }: Declaration, name: string): number => types.integer(attributes.get(name)?.[0]);
  const taken = new Set(declarations.map((variable) => `${place(variable, 'group')} ${place(variable, 'binding')}`));
  const claimBinding = (group: number): number => {
    let binding = 0;
    while (taken.has(`${group} ${binding}`)) binding++;
    taken.add(`${group} ${binding}`);
    return binding;
  };

  let inputCount = 0;
  const resources: ShaderResource[] = [];
  const loose = new Map<SrgFrequency, Member[]>();
  for (const declaration of declarations) {
    const { name, attributes, space, start } = declaration;
    const srg = attributes.get('srg');
    if (!srg && !attributes.has('group')) continue;
    if (++inputCount > MAX_INPUTS) source.fail(start, `a shader may have at most ${MAX_INPUTS} inputs`);
    const [frequency, ...flags] = (srg ?? []) as [SrgFrequency, ...string[]];
    if (srg && !Object.hasOwn(GROUPS, frequency)) {
      source.fail(
        start,
        `"${frequency}" is not a frequency that WebGPU can serve; use ${Object.keys(GROUPS).join(', ')}`,
      );
    }
    const unknown = flags.find((flag) => flag !== 'optional' && flag !== 'unfilterable');
    if (unknown) source.fail(start, `@srg takes the flags optional and unfilterable, not "${unknown}"`);

    const type = types.unalias(declaration.type);
    const bindingType = bindingTypeOf(space, type, !flags.includes('unfilterable'));
    const group = srg ? GROUPS[frequency] : place(declaration, 'group');
    const isLoose = srg && !bindingType && space.length === 0 && !type.startsWith('texture_') && !declaration.value;
    if (declaration.kind !== 'var' || !(bindingType || isLoose) || !(group >= 0 && group < 8)) {
      source.fail(start, `"${name}" must be a var that holds a buffer, texture, sampler or loose constant`);
    }
    if (srg && (attributes.size > 1 || source.layouts[group])) {
      source.fail(start, `"${name}" cannot have @srg, since its group or binding is already fixed`);
    }
    if (isLoose) {
      // In a uniform buffer, structs and arrays start at multiples of 16, as does whatever follows a struct.
      const { members, size } = types.layout(type);
      const padding = new Map<string, string[]>();
      if (members || type.startsWith('array')) padding.set('align', ['16']).set('size', [`${(size + 15) & ~15}`]);
      loose.set(frequency, [...(loose.get(frequency) ?? []), { name, type, attributes: padding }]);
    } else {
      const binding = srg ? claimBinding(group) : place(declaration, 'binding');
      if (!(binding >= 0)) source.fail(start, `"${name}" needs a @binding that is a plain constant`);
      const entry = { binding, visibility: stagesOf(name), ...bindingType };
      const isOptional = flags.includes('optional');
      resources.push({ name, frequency, group, entry, isOptional, layout: () => types.layout(type) });
    }
  }

  for (const [frequency, looseConstants] of loose) {
    const group = GROUPS[frequency];
    const visibility = looseConstants.reduce((stages, { name }) => stages | stagesOf(name), 0);
    const entry = { binding: claimBinding(group), visibility, buffer: { type: 'uniform' } } as const;
    const layout = types.struct(looseConstants);
    const name = `heddle_${frequency}`;
    resources.push({ name, frequency, group, entry, isOptional: true, looseConstants, layout: () => layout });
  }
  return { resources, claimBinding };
}
