/** A texture with the coordinates that it is read at: scaled, then rotated, then offset, as in glTF. */
export interface TextureReference<T = object> {
  texture: T;
  /** Which of the mesh's two sets of coordinates. Default 0. */
  uvSet?: 0 | 1;
  offset?: readonly number[];
  /** Radians. */
  rotation?: number;
  scale?: readonly number[];
}

/** A texture alone, or with its coordinates. */
export type TextureSlot<T = object> = T | TextureReference<T>;

export type AlphaMode = 'opaque' | 'mask' | 'blend';

/** glTF's metallic-roughness material and its extensions. Colours are linear; a texture multiplies its factor. */
export interface StandardMaterialOptions<T = object> {
  name?: string;
  /** RGB or RGBA. Default white. */
  baseColor?: readonly number[];
  baseColorTexture?: TextureSlot<T>;
  /** Default 0 (glTF's default is 1). */
  metallic?: number;
  /** Default 0.5 (glTF's default is 1). */
  roughness?: number;
  /** Roughness in green, metalness in blue. */
  metallicRoughnessTexture?: TextureSlot<T>;
  /** Default black. */
  emissive?: readonly number[];
  /** Default 1. */
  emissiveStrength?: number;
  emissiveTexture?: TextureSlot<T>;
  normalTexture?: TextureSlot<T>;
  /** Default 1. */
  normalScale?: number;
  /** In red. Dims the environment's light only. */
  occlusionTexture?: TextureSlot<T>;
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
  specularTexture?: TextureSlot<T>;
  /** Default white. */
  specularColor?: readonly number[];
  specularColorTexture?: TextureSlot<T>;
  /** Default 0. */
  clearcoat?: number;
  /** In red. */
  clearcoatTexture?: TextureSlot<T>;
  /** Default 0. */
  clearcoatRoughness?: number;
  /** In green. */
  clearcoatRoughnessTexture?: TextureSlot<T>;
  clearcoatNormalTexture?: TextureSlot<T>;
  /** Default 1. */
  clearcoatNormalScale?: number;
  /** Default black, which is no sheen. */
  sheenColor?: readonly number[];
  sheenColorTexture?: TextureSlot<T>;
  /** Default 0. */
  sheenRoughness?: number;
  /** In alpha. */
  sheenRoughnessTexture?: TextureSlot<T>;
  /** Default 0. */
  transmission?: number;
  /** In red. */
  transmissionTexture?: TextureSlot<T>;
  /** In the mesh's own units. Default 0, a thin wall. */
  thickness?: number;
  /** In green. */
  thicknessTexture?: TextureSlot<T>;
  /** What white light has become after `attenuationDistance`. Default white. */
  attenuationColor?: readonly number[];
  /** In world units. Default `Infinity`. */
  attenuationDistance?: number;
}
