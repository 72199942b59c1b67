import type { Texture } from '../textures/texture.js';

/** A texture with the coordinates that it is read at: scaled, then rotated, then offset, as in glTF. */
export interface TextureReference {
  texture: Texture;
  /** Which of the mesh's two sets of coordinates. Default 0. */
  uvSet?: 0 | 1;
  offset?: readonly number[];
  /** Radians. */
  rotation?: number;
  scale?: readonly number[];
}

/** A texture alone, or with its coordinates. */
export type TextureSlot = Texture | TextureReference;

/** Whether alpha is ignored, cuts holes at `alphaCutoff`, or blends the surface with what is behind it. */
export type AlphaMode = 'opaque' | 'mask' | 'blend';

/** glTF's metallic-roughness material and its extensions. Colours are linear; a texture multiplies its factor. */
export interface StandardMaterialOptions {
  name?: string;
  /** RGB or RGBA. Default white. */
  baseColor?: readonly number[];
  baseColorTexture?: TextureSlot;
  /** Default 0 (glTF's default is 1). */
  metallic?: number;
  /** Default 0.5 (glTF's default is 1). */
  roughness?: number;
  /** Roughness in green, metalness in blue. */
  metallicRoughnessTexture?: TextureSlot;
  /** Default black. */
  emissive?: readonly number[];
  /** Default 1. */
  emissiveStrength?: number;
  emissiveTexture?: TextureSlot;
  normalTexture?: TextureSlot;
  /** Default 1. */
  normalScale?: number;
  /** In red. Dims the environment's light only. */
  occlusionTexture?: TextureSlot;
  /** Default 1. */
  occlusionStrength?: number;
  /** Default `'opaque'`. */
  alphaMode?: AlphaMode;
  /** Default 0.5. */
  alphaCutoff?: number;
  doubleSided?: boolean;
  /** Shows the base colour as it is. */
  unlit?: boolean;
  /** Default 1.5. */
  ior?: number;
  /** The strength of a non-metal's reflection. Default 1. */
  specular?: number;
  /** In alpha. */
  specularTexture?: TextureSlot;
  /** Default white. */
  specularColor?: readonly number[];
  specularColorTexture?: TextureSlot;
  /** Default 0. */
  clearcoat?: number;
  /** In red. */
  clearcoatTexture?: TextureSlot;
  /** Default 0. */
  clearcoatRoughness?: number;
  /** In green. */
  clearcoatRoughnessTexture?: TextureSlot;
  clearcoatNormalTexture?: TextureSlot;
  /** Default 1. */
  clearcoatNormalScale?: number;
  /** Default black, which is no sheen. */
  sheenColor?: readonly number[];
  sheenColorTexture?: TextureSlot;
  /** Default 0. */
  sheenRoughness?: number;
  /** In alpha. */
  sheenRoughnessTexture?: TextureSlot;
  /** Default 0. */
  transmission?: number;
  /** In red. */
  transmissionTexture?: TextureSlot;
  /** In the mesh's own units. Default 0, a thin wall. */
  thickness?: number;
  /** In green. */
  thicknessTexture?: TextureSlot;
  /** What white light has become after `attenuationDistance`. Default white. */
  attenuationColor?: readonly number[];
  /** In world units. Default `Infinity`. */
  attenuationDistance?: number;
}
