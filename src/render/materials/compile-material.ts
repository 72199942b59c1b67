import { checkInteger } from '../../rhi/checks.js';
import { fail } from '../../shared/errors.js';
import { packInto } from '../shaders/pack-constants.js';
import { mergeStates, type RenderStates } from '../shaders/render-states.js';
import { indexOfValue, type ShaderOptionValue } from '../shaders/shader-options.js';
import { Texture } from '../textures/texture.js';
import type { Functor, FunctorContext, PropertyMetadata } from './functor.js';
import type { MaterialType } from './material-type.js';
import type { MaterialProperty, PropertyValue } from './property.js';

/** All of a material that splits a batch. Never changed, so that materials share it and identity tells of a change. */
export interface MaterialSetup {
  readonly options: Readonly<Record<string, ShaderOptionValue>>;
  /** For each of the type's shaders. */
  readonly enabled: readonly boolean[];
  readonly renderStates: readonly RenderStates[];
  /** For each of the type's images. */
  readonly textures: readonly (Texture | null)[];
  readonly sortKey: number;
}

/** What a material's values come to. Never changed, and a part that stays the same is the same object. */
export interface CompiledMaterial {
  readonly row: Uint8Array;
  readonly setup: MaterialSetup;
  readonly metadata: ReadonlyMap<string, PropertyMetadata>;
}

/** The setup with an option set. Throws if a shader that has the option cannot take the value. */
export function withOption(
  type: MaterialType,
  setup: MaterialSetup,
  name: string,
  value: ShaderOptionValue,
): MaterialSetup {
  if (setup.options[name] === value) return setup;
  for (const { shader } of type.shaders) {
    const option = shader.options.get(name);
    if (option) indexOfValue(option, value);
  }
  return { ...setup, options: { ...setup.options, [name]: value } };
}

/** Applies the changed properties to `base`: direct connections, then functors. With no `changed`, applies all. */
export function compileMaterial(
  type: MaterialType,
  base: CompiledMaterial,
  values: readonly PropertyValue[],
  changed?: ReadonlySet<MaterialProperty>,
): CompiledMaterial {
  let { row, setup, metadata } = base;
  let view: DataView | undefined;
  let running: Functor;

  const setAt = <Key extends 'enabled' | 'renderStates' | 'textures'>(
    key: Key,
    index: number,
    value: MaterialSetup[Key][number],
  ): void => {
    if (setup[key][index] !== value) setup = { ...setup, [key]: Object.assign([...setup[key]], { [index]: value }) };
  };
  const refuse = (problem: string): never => fail('not-found', `a functor of material type "${type.name}" ${problem}`);
  const indexOfTag = (tag: string): number =>
    type.shaders.find((shader) => shader.tag === tag)?.index ?? refuse(`names the shader tag "${tag}", which it lacks`);

  const context: FunctorContext = {
    get<Value>(id: string) {
      if (!running.properties.includes(id)) refuse(`reads "${id}"; list it in the functor's properties`);
      return values[type.property(id).index] as Value;
    },
    setConstant(name, value) {
      const member = type.rowLayout.members?.get(name) ?? refuse(`sets "${name}"; declare it in the type's constants`);
      if (!view) {
        row = row.slice();
        view = new DataView(row.buffer);
      }
      row.fill(0, member.offset, member.offset + member.layout.size);
      packInto(view, member.offset, member.layout, value, name);
    },
    setOption(name, value) {
      if (!type.ownedOptions.has(name)) refuse(`sets the option "${name}"; list it in the functor's options`);
      setup = withOption(type, setup, name, value);
    },
    enableShader: (tag, isEnabled) => setAt('enabled', indexOfTag(tag), !!isEnabled),
    setRenderStates(states, tag) {
      for (const index of tag === undefined ? type.shaders.keys() : [indexOfTag(tag)]) {
        const merged = mergeStates({}, { ...setup.renderStates[index], ...states });
        if (JSON.stringify(merged) !== JSON.stringify(setup.renderStates[index])) setAt('renderStates', index, merged);
      }
    },
    setSortKey(sortKey) {
      checkInteger('a sort key', sortKey, Number.MIN_SAFE_INTEGER);
      if (setup.sortKey !== sortKey) setup = { ...setup, sortKey };
    },
    setMetadata(id, fields) {
      metadata = new Map(metadata).set(type.property(id).id, { ...metadata.get(id), ...fields });
    },
  };

  for (const property of changed ?? type.properties.values()) {
    const { inputName, optionName, enumValues } = property;
    const value = values[property.index];
    if (optionName) {
      context.setOption(
        optionName,
        property.type === 'image' ? value instanceof Texture : (value as ShaderOptionValue),
      );
    } else if (inputName && property.type === 'image') {
      setAt('textures', type.images.indexOf(property), value as Texture | null);
    } else if (inputName) {
      context.setConstant(inputName, typeof value === 'string' ? (enumValues?.indexOf(value) ?? 0) : (value as number));
    }
  }
  if (!changed || [...changed].some(({ index }) => type.isReadByFunctor[index])) {
    for (running of type.functors) {
      if (!changed || running.properties.some((id) => changed.has(type.property(id)))) running.run(context);
    }
  }
  return { row, setup, metadata };
}
