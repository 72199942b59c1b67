import type { GeometryData } from '../render/geometry/geometry-data.js';
import type { LightOptions } from '../render/lighting/light-options.js';
import type { StandardMaterialOptions, TextureReference } from '../render/standard/standard-options.js';
import type { MotionData, RigNode, SkinData } from '../shared/model-rig.js';

export type ImageType = 'png' | 'jpeg' | 'webp' | 'ktx2';

/** An image file, still encoded. */
export interface GltfImage {
  name: string;
  type: ImageType;
  width: number;
  height: number;
  bytes: Uint8Array;
}

export interface GltfTexture {
  image: number;
  /** Whether it holds sRGB colours, as against plain numbers. */
  srgb: boolean;
  sampler: GPUSamplerDescriptor;
  mipmaps: boolean;
  /** When set, the texture is a roughness map made from the image: 1 − `glossiness` × alpha. */
  glossiness?: number;
}

export type TextureKey = Extract<keyof StandardMaterialOptions, `${string}Texture`>;

/** A texture, by its index in {@link GltfData.textures}, and the coordinates that it is read at. */
export type GltfTextureUse = Omit<TextureReference, 'texture'> & { texture: number };

export interface GltfMaterial {
  values: Omit<StandardMaterialOptions, TextureKey>;
  textures: Partial<Record<TextureKey, GltfTextureUse>>;
}

export interface GltfMesh {
  geometry: number;
  material: number;
  /** Its material under each variant that changes it. */
  variants?: Record<string, number>;
}

/** Looks down its node's −Z. `index` is its place among the file's cameras. */
export type GltfCamera = { name: string; index: number; near: number; far?: number } & (
  | { type: 'perspective' /** Vertical, in degrees. */; fov: number }
  | { type: 'orthographic'; height: number }
);

/** Copies of a node's meshes, each placed in the node's space. */
export interface GltfInstances {
  positions: Float32Array;
  rotations: Float32Array;
  scales: Float32Array;
}

export interface GltfNode extends RigNode {
  visible: boolean;
  meshes?: GltfMesh[];
  camera?: GltfCamera;
  light?: LightOptions;
  instances?: GltfInstances;
}

/** One scene of a glTF file, checked and decoded: plain data that can be cloned or stored. Numbers are indices. */
export interface GltfData {
  name: string;
  nodes: GltfNode[];
  geometries: GeometryData[];
  materials: GltfMaterial[];
  textures: GltfTexture[];
  images: GltfImage[];
  skins: SkinData[];
  motions: MotionData[];
  variants: string[];
  /** The URLs of the other files that were read. */
  files: string[];
}
