import * as v from 'valibot';
import { formatVersion, named, optionValues } from './shader-schema.js';

const version = v.pipe(v.number(), v.integer(), v.minValue(0));
const list = <Item extends v.GenericSchema>(item: Item) => v.optional(v.pipe(v.array(item), v.maxLength(1024)), []);
const text = v.optional(v.string());
const number = v.optional(v.number());

/** For editors and people. They change no picture. */
const labels = { displayName: text, description: text };

const PROPERTY_TYPES = {
  Bool: 'bool',
  Int: 'int',
  UInt: 'uint',
  Float: 'float',
  Vector2: 'vector2',
  Vector3: 'vector3',
  Vector4: 'vector4',
  Color: 'color',
  Image: 'image',
  Enum: 'enum',
} as const;

const propertySchema = v.strictObject({
  name: v.string(),
  type: named(PROPERTY_TYPES),
  defaultValue: v.optional(v.unknown()),
  min: number,
  max: number,
  enumValues: v.optional(v.array(v.string())),
  enumIsUv: v.optional(v.boolean()),
  fallback: v.optional(v.array(v.number())),
  colorSpace: v.optional(v.picklist(['srgb', 'linear'])),
  connection: v.optional(
    v.strictObject({ type: v.picklist(['ShaderInput', 'ShaderOption', 'InternalProperty']), name: v.string() }),
  ),
  ...labels,
  softMin: number,
  softMax: number,
  step: number,
  visibility: text,
  vectorLabels: v.optional(v.array(v.string())),
});

const functorSchema = v.strictObject({ type: v.string(), args: v.optional(v.record(v.string(), v.unknown()), {}) });

export const importSchema = v.strictObject({ $import: v.string() });

/** Nested groups are checked as they are visited, since each may be an import. */
export const groupSchema = v.strictObject({
  name: v.string(),
  ...labels,
  properties: list(propertySchema),
  propertyGroups: list(v.unknown()),
  functors: list(functorSchema),
});

const updateSchema = v.strictObject({
  toVersion: version,
  actions: list(
    v.variant('op', [
      v.strictObject({ op: v.literal('rename'), from: v.string(), to: v.string() }),
      v.strictObject({ op: v.literal('setValue'), name: v.string(), value: v.unknown() }),
    ]),
  ),
});

export const materialTypeSchema = v.strictObject({
  formatVersion,
  description: text,
  version: v.optional(version, 1),
  versionUpdates: list(updateSchema),
  propertyLayout: v.optional(v.strictObject({ propertyGroups: list(v.unknown()) }), {}),
  constants: v.optional(v.record(v.string(), v.string())),
  shaders: list(v.strictObject({ file: v.string(), tag: text, options: v.optional(optionValues) })),
  functors: list(functorSchema),
  lightingModel: v.optional(v.picklist(['Base', 'Standard', 'Unlit'])),
  materialShaderCode: text,
  materialShaderDefines: text,
  uvNameMap: v.optional(v.strictObject({ UV0: v.optional(v.string(), 'UV0'), UV1: v.optional(v.string(), 'UV1') }), {}),
});

export const materialSchema = v.strictObject({
  formatVersion,
  description: text,
  materialType: v.string(),
  materialTypeVersion: v.optional(version),
  parentMaterial: text,
  propertyValues: v.optional(v.record(v.string(), v.unknown()), {}),
});

export const useTextureSchema = v.strictObject({
  textureProperty: v.string(),
  useTextureProperty: v.string(),
  dependentProperties: list(v.string()),
  shaderOption: v.string(),
});

export const scriptSchema = v.looseObject({ file: v.string() });

export type PropertyData = v.InferOutput<typeof propertySchema>;
export type FunctorData = v.InferOutput<typeof functorSchema>;
export type VersionUpdate = v.InferOutput<typeof updateSchema>;
