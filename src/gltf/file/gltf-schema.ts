import * as v from 'valibot';
import { materialSchema } from './material-schema.js';
import { extension, finite, flag, list, maybe, name, number, numbers, section, vector, whole } from './schema-parts.js';

const text = v.string('a string');
const offset = v.nullish(whole, 0);
const attributes = v.record(v.string(), whole, 'an object');
const oneOf = <const T extends readonly (string | number)[]>(...values: T) =>
  v.picklist(values, `one of ${values.join(', ')}`);

const meshopt = extension({
  buffer: whole,
  byteOffset: offset,
  byteLength: whole,
  byteStride: whole,
  count: whole,
  mode: oneOf('ATTRIBUTES', 'TRIANGLES', 'INDICES'),
  filter: v.nullish(oneOf('NONE', 'OCTAHEDRAL', 'QUATERNION', 'EXPONENTIAL', 'COLOR'), 'NONE'),
});

const bufferView = v.object({
  buffer: whole,
  byteOffset: offset,
  byteLength: whole,
  byteStride: maybe(whole),
  extensions: section({ EXT_meshopt_compression: meshopt, KHR_meshopt_compression: meshopt }),
});

const accessor = v.object({
  bufferView: maybe(whole),
  byteOffset: offset,
  componentType: oneOf(5120, 5121, 5122, 5123, 5125, 5126),
  normalized: flag(false),
  count: whole,
  type: oneOf('SCALAR', 'VEC2', 'VEC3', 'VEC4', 'MAT2', 'MAT3', 'MAT4'),
  sparse: extension({
    count: whole,
    indices: v.object({ bufferView: whole, byteOffset: offset, componentType: oneOf(5121, 5123, 5125) }),
    values: v.object({ bufferView: whole, byteOffset: offset }),
  }),
});

const primitive = v.object({
  attributes: v.nullish(attributes, {}),
  indices: maybe(whole),
  material: maybe(whole),
  mode: v.nullish(oneOf(0, 1, 2, 3, 4, 5, 6), 4),
  targets: list(attributes),
  extensions: section({
    KHR_draco_mesh_compression: extension({ bufferView: whole, attributes }),
    KHR_materials_variants: extension({ mappings: list(v.object({ material: whole, variants: list(whole) })) }),
  }),
});

const node = v.object({
  name,
  children: list(whole),
  matrix: maybe(numbers(16)),
  translation: vector(0, 0, 0),
  rotation: vector(0, 0, 0, 1),
  scale: vector(1, 1, 1),
  mesh: maybe(whole),
  skin: maybe(whole),
  camera: maybe(whole),
  weights: maybe(v.array(finite, 'a list')),
  extensions: extension({
    KHR_lights_punctual: extension({ light: whole }),
    KHR_node_visibility: extension({ visible: flag(true) }),
    EXT_mesh_gpu_instancing: extension({ attributes }),
  }),
});

const camera = v.object({
  name,
  type: name,
  perspective: extension({ yfov: finite, znear: finite, zfar: maybe(finite) }),
  orthographic: extension({ ymag: finite, znear: finite, zfar: finite }),
});

const light = v.object({
  name,
  type: text,
  color: vector(1, 1, 1),
  intensity: number(1),
  range: v.fallback(maybe(finite), undefined),
  spot: section({ innerConeAngle: number(0), outerConeAngle: number(Math.PI / 4) }),
});

const animation = v.object({
  name,
  channels: list(v.object({ sampler: whole, target: v.object({ node: maybe(whole), path: text }) })),
  samplers: list(
    v.object({
      input: whole,
      output: whole,
      interpolation: v.nullish(oneOf('LINEAR', 'STEP', 'CUBICSPLINE'), 'LINEAR'),
    }),
  ),
});

const otherSource = extension({ source: maybe(whole) });
const code = maybe(whole);

/** The parts of glTF that we read, with the specification's defaults. Any other field is dropped unread. */
export const gltfSchema = v.object({
  scene: maybe(whole),
  scenes: list(v.object({ name, nodes: list(whole) })),
  nodes: list(node),
  meshes: list(v.object({ name, primitives: list(primitive), weights: maybe(v.array(finite, 'a list')) })),
  accessors: list(accessor),
  bufferViews: list(bufferView),
  buffers: list(v.object({ uri: maybe(text) })),
  materials: list(materialSchema),
  textures: list(
    v.object({
      source: maybe(whole),
      sampler: maybe(whole),
      extensions: section({ KHR_texture_basisu: otherSource, EXT_texture_webp: otherSource }),
    }),
  ),
  samplers: list(v.object({ magFilter: code, minFilter: code, wrapS: code, wrapT: code })),
  images: list(v.object({ name, uri: maybe(text), bufferView: maybe(whole) })),
  cameras: list(camera),
  skins: list(v.object({ name, joints: list(whole), inverseBindMatrices: maybe(whole) })),
  animations: list(animation),
  extensions: section({
    KHR_lights_punctual: section({ lights: list(light) }),
    KHR_materials_variants: section({ variants: list(v.object({ name })) }),
  }),
});

export type GltfJson = v.InferOutput<typeof gltfSchema>;
export type AccessorJson = GltfJson['accessors'][number];
export type NodeJson = GltfJson['nodes'][number];
export type PrimitiveJson = GltfJson['meshes'][number]['primitives'][number];
