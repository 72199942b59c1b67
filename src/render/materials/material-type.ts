import { checkInteger } from '../../rhi/checks.js';
import { fail } from '../../shared/errors.js';
import { checkOptions, type OptionNames } from '../../shared/options.js';
import { mergeStates, type RenderStates } from '../shaders/render-states.js';
import { Shader } from '../shaders/shader.js';
import type { ShaderOptionValues } from '../shaders/shader-options.js';
import { GROUPS } from '../shaders/shader-resources.js';
import { type TypeLayout, TypeResolver } from '../shaders/type-layout.js';
import type { Member } from '../shaders/wgsl-parser.js';
import { type CompiledMaterial, compileMaterial } from './compile-material.js';
import type { Functor } from './functor.js';
import { defineProperty, type MaterialProperty, type PropertyDescriptor, ROW_TYPES } from './property.js';

/** One of the draws that a material makes. A shader may be listed several times. */
export interface MaterialShaderDescriptor {
  readonly shader: Shader;
  /** What functors call it. Default: its draw list. */
  readonly tag?: string;
  /** Default: the shader's. */
  readonly drawList?: string;
  /** Options that are fixed for this entry. */
  readonly options?: ShaderOptionValues;
  /** These override the shader's. */
  readonly renderStates?: RenderStates;
  /** Default true. */
  readonly enabled?: boolean;
}

/** What a {@link MaterialType} is made from. */
export interface MaterialTypeDescriptor {
  readonly name: string;
  /** Default 1. */
  readonly version?: number;
  /** By id. A dot in an id parts a group from a name. */
  readonly properties?: Readonly<Record<string, PropertyDescriptor>>;
  /** More fields of the row, for functors to set: their WGSL types by name. */
  readonly constants?: Readonly<Record<string, string>>;
  readonly shaders: readonly MaterialShaderDescriptor[];
  readonly functors?: readonly Functor[];
}

/** One of a material type's draws, with its defaults filled in. */
export interface MaterialShader extends Required<MaterialShaderDescriptor> {
  /** @internal */
  readonly index: number;
}

const FIELDS: OptionNames<MaterialTypeDescriptor> = {
  name: 0,
  version: 0,
  properties: 0,
  constants: 0,
  shaders: 0,
  functors: 0,
};

const MAX_SHADERS = 16;
const MAX_PROPERTIES = 1024;
const MAX_ROW_BYTES = 65536;

/**
 * The properties, shaders and functors that a kind of material has. It belongs to no device. Main thread only.
 *
 * @example
 * ```ts
 * const type = new MaterialType({ name: 'flat', properties: { tint: { type: 'color' } }, shaders: [{ shader }] });
 * ```
 */
export class MaterialType {
  readonly name: string;
  readonly version: number;
  /** By id. */
  readonly properties: ReadonlyMap<string, MaterialProperty>;
  readonly shaders: readonly MaterialShader[];
  /** @internal */
  readonly functors: readonly Functor[];
  /** By the index of the property. @internal */
  readonly isReadByFunctor: readonly boolean[];
  /** The options that properties, functors or the shader list set. The rest are system options. @internal */
  readonly ownedOptions: ReadonlySet<string>;
  /** The image properties that shaders sample. @internal */
  readonly images: readonly MaterialProperty[];
  /** @internal */
  readonly rowFields: readonly Member[];
  /** @internal */
  readonly rowLayout: TypeLayout;
  /** @internal */
  readonly defaults: CompiledMaterial;

  constructor(descriptor: MaterialTypeDescriptor) {
    checkOptions('a material type', descriptor, FIELDS);
    const { name, version = 1, properties = {}, constants = {}, shaders, functors = [] } = descriptor;
    const what = `material type "${name}"`;
    const refuse = (problem: string): never => fail('invalid-argument', `${what} ${problem}`);
    this.name = name;
    this.version = checkInteger(`the version of ${what}`, version, 0);
    this.functors = [...functors];

    checkInteger(`the number of properties of ${what}`, Object.keys(properties).length, 0, MAX_PROPERTIES);
    const list = Object.entries(properties).map(([id, property], index) => defineProperty(id, index, property));
    this.properties = new Map(list.map((property) => [property.id, property]));
    this.images = list.filter(({ type, inputName }) => type === 'image' && inputName);

    checkInteger(`the number of shaders of ${what}`, shaders?.length, 0, MAX_SHADERS);
    const tags = new Set<string>();
    this.shaders = shaders.map((entry, index) => {
      if (!(entry?.shader instanceof Shader)) refuse('takes its shaders as { shader }');
      const { shader, drawList = shader.drawList, tag = drawList, options = {}, enabled = true } = entry;
      if (!drawList || !tag) return refuse(`needs a drawList for shader "${shader.name}"`);
      if (tags.has(tag)) refuse(`has two shaders tagged "${tag}"; give each a tag of its own`);
      tags.add(tag);
      if (shader.isCompute) refuse(`cannot draw with the compute shader "${shader.name}"`);
      const own = shader.resources.find(({ group }) => group === GROUPS.material);
      if (own) refuse(`fills the material group from its properties; make "${own.name}" of "${shader.name}" one`);
      shader.variantId(options);
      return { index, shader, tag, drawList, options, enabled, renderStates: mergeStates({}, entry.renderStates) };
    });

    this.ownedOptions = new Set([
      ...list.flatMap(({ optionName }) => optionName ?? []),
      ...functors.flatMap(({ options = [] }) => options),
      ...this.shaders.flatMap(({ options }) => Object.keys(options)),
    ]);
    for (const option of this.ownedOptions) {
      if (!shaders.some(({ shader }) => shader.options.has(option)))
        refuse(`has no shader with the option "${option}"`);
    }
    if (!functors.every((functor) => Array.isArray(functor?.properties) && typeof functor.run === 'function')) {
      refuse('has a functor that is not { properties, run }');
    }
    const read = new Set(functors.flatMap(({ properties }) => properties.map((id) => this.property(id))));
    this.isReadByFunctor = list.map((property) => read.has(property));

    const inputs = [...list.map(({ inputName, type }) => [inputName, ROW_TYPES[type]]), ...Object.entries(constants)];
    const inputNames = new Set<string>();
    const fields: Member[] = [];
    for (const [input, type] of inputs) {
      if (input === undefined) continue;
      if (!/^[a-z]\w*$/i.test(input)) refuse(`cannot name a shader input "${input}"; use letters, digits and _`);
      if (inputNames.has(input)) refuse(`has two shader inputs named "${input}"`);
      inputNames.add(input);
      if (type) fields.push({ name: input, type: type.replace(/\s/g, ''), attributes: new Map() });
    }
    // WGSL has no empty struct.
    this.rowFields = fields.length > 0 ? fields : [{ name: 'unused', type: 'u32', attributes: new Map() }];
    this.rowLayout = new TypeResolver(what).struct(this.rowFields);
    checkInteger(`the number of bytes in a row of ${what}`, this.rowLayout.size, 4, MAX_ROW_BYTES);

    const setup = {
      options: {},
      enabled: this.shaders.map(({ enabled }) => enabled),
      renderStates: shaders.map(() => ({})),
      textures: this.images.map(() => null),
      sortKey: 0,
    };
    const blank = { row: new Uint8Array(this.rowLayout.size), setup, metadata: new Map() };
    const values = list.map(({ defaultValue }) => defaultValue);
    this.defaults = compileMaterial(this, blank, values);
  }

  /** The property with that id. An unknown id is an error. @internal */
  property(id: string): MaterialProperty {
    const property = this.properties.get(id);
    if (property) return property;
    const known = [...this.properties.keys()].join(', ') || 'none';
    return fail('not-found', `material type "${this.name}" has no property "${id}"; it has ${known}`);
  }
}
