import * as v from 'valibot';
import { extension, finite, flag, maybe, name, number, section, vector, whole } from './schema-parts.js';

const textureInfo = extension({
  index: whole,
  texCoord: v.nullish(whole, 0),
  scale: number(1),
  strength: number(1),
  extensions: section({
    KHR_texture_transform: extension({
      offset: vector(0, 0),
      rotation: number(0),
      scale: vector(1, 1),
      texCoord: maybe(whole),
    }),
  }),
});

export const materialSchema = v.object({
  name,
  pbrMetallicRoughness: section({
    baseColorFactor: vector(1, 1, 1, 1),
    baseColorTexture: textureInfo,
    metallicFactor: number(1),
    roughnessFactor: number(1),
    metallicRoughnessTexture: textureInfo,
  }),
  normalTexture: textureInfo,
  occlusionTexture: textureInfo,
  emissiveTexture: textureInfo,
  emissiveFactor: vector(0, 0, 0),
  alphaMode: v.nullish(v.string('a string'), 'OPAQUE'),
  alphaCutoff: number(0.5),
  doubleSided: flag(false),
  extensions: section({
    KHR_materials_unlit: extension({}),
    KHR_materials_emissive_strength: section({ emissiveStrength: number(1) }),
    KHR_materials_ior: section({ ior: number(1.5) }),
    KHR_materials_specular: section({
      specularFactor: number(1),
      specularTexture: textureInfo,
      specularColorFactor: vector(1, 1, 1),
      specularColorTexture: textureInfo,
    }),
    KHR_materials_clearcoat: section({
      clearcoatFactor: number(0),
      clearcoatTexture: textureInfo,
      clearcoatRoughnessFactor: number(0),
      clearcoatRoughnessTexture: textureInfo,
      clearcoatNormalTexture: textureInfo,
    }),
    KHR_materials_sheen: section({
      sheenColorFactor: vector(0, 0, 0),
      sheenColorTexture: textureInfo,
      sheenRoughnessFactor: number(0),
      sheenRoughnessTexture: textureInfo,
    }),
    KHR_materials_transmission: section({ transmissionFactor: number(0), transmissionTexture: textureInfo }),
    KHR_materials_volume: section({
      thicknessFactor: number(0),
      thicknessTexture: textureInfo,
      attenuationColor: vector(1, 1, 1),
      // Exporters write the largest double for "no attenuation".
      attenuationDistance: v.fallback(maybe(finite), undefined),
    }),
    KHR_materials_pbrSpecularGlossiness: extension({
      diffuseFactor: vector(1, 1, 1, 1),
      diffuseTexture: textureInfo,
      specularFactor: vector(1, 1, 1),
      glossinessFactor: number(1),
      specularGlossinessTexture: textureInfo,
    }),
  }),
});

export type MaterialJson = v.InferOutput<typeof materialSchema>;
export type TextureInfoJson = NonNullable<v.InferOutput<typeof textureInfo>>;
