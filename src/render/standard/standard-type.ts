import type { Functor } from '../materials/functor.js';
import type { MaterialType, MaterialTypeDescriptor } from '../materials/material-type.js';
import { buildSurfaceType, type FeatureRule } from './surface-type.js';
import surface from './wgsl/standard.wgsl';

type Properties = NonNullable<MaterialTypeDescriptor['properties']>;

const TEXTURES = [
  'baseColorTexture',
  'metallicRoughnessTexture',
  'emissiveTexture',
  'normalTexture',
  'occlusionTexture',
  'specularTexture',
  'specularColorTexture',
  'clearcoatTexture',
  'clearcoatRoughnessTexture',
  'clearcoatNormalTexture',
  'sheenColorTexture',
  'sheenRoughnessTexture',
  'transmissionTexture',
  'thicknessTexture',
];

function valueProperties(): Properties {
  const float = (defaultValue: number, min?: number, max?: number) =>
    ({ type: 'float', defaultValue, min, max }) as const;
  const color = (grey: number) => ({ type: 'color', defaultValue: [grey, grey, grey, 1] }) as const;
  return {
    baseColor: color(1),
    metallic: float(0, 0, 1),
    roughness: float(0.5, 0, 1),
    emissive: color(0),
    emissiveStrength: float(1, 0),
    normalScale: float(1),
    occlusionStrength: float(1, 0, 1),
    alphaCutoff: float(0.5, 0),
    unlit: { type: 'bool', defaultValue: false, connection: 'none' },
    ior: float(1.5, 0),
    specular: float(1, 0, 1),
    specularColor: color(1),
    clearcoat: float(0, 0, 1),
    clearcoatRoughness: float(0, 0, 1),
    clearcoatNormalScale: float(1),
    sheenColor: color(0),
    sheenRoughness: float(0, 0, 1),
    transmission: float(0, 0, 1),
    thickness: float(0, 0),
    attenuationColor: { ...color(1), connection: 'none' },
    // 0 stands for no attenuation, since properties are finite.
    attenuationDistance: { ...float(0, 0), connection: 'none' },
  };
}

const textureProperties = (name: string): Properties => ({
  [name]: { type: 'image', colorSpace: /Color|emissive/.test(name) ? 'srgb' : 'linear' },
  [`${name}.uvSet`]: { type: 'uint', defaultValue: 0, max: 1 },
  [`${name}.offset`]: { type: 'vector2', defaultValue: [0, 0], connection: 'none' },
  [`${name}.rotation`]: { type: 'float', defaultValue: 0, connection: 'none' },
  [`${name}.scale`]: { type: 'vector2', defaultValue: [1, 1], connection: 'none' },
});

function transformFunctor(name: string): Functor {
  const [offset, rotation, scale] = ['offset', 'rotation', 'scale'].map((part) => `${name}.${part}`);
  return {
    properties: [offset, rotation, scale],
    run(context) {
      const angle = context.get<number>(rotation);
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const [x, y] = context.get<number[]>(scale);
      context.setConstant(`${name}_transform`, [cos * x, -sin * x, sin * y, cos * y, ...context.get<number[]>(offset)]);
    },
  };
}

const absorptionFunctor: Functor = {
  properties: ['attenuationColor', 'attenuationDistance'],
  run(context) {
    const distance = context.get<number>('attenuationDistance') || Infinity;
    const color = context.get<number[]>('attenuationColor').slice(0, 3);
    context.setConstant(
      'absorption',
      color.map((part) => -Math.log(Math.min(Math.max(part, 1e-20), 1)) / distance),
    );
  },
};

const featureRule: FeatureRule = {
  properties: ['unlit', 'clearcoat', 'sheenColor', 'transmission'],
  uses: (feature, values) =>
    feature === 'sheen'
      ? values.get<number[]>('sheenColor').some((part, channel) => channel < 3 && part > 0)
      : Boolean(values.get(feature)),
};

let type: MaterialType | undefined;

/** The StandardPBR type, which `createMaterial` makes materials of. Its shaders are parsed on first use. Main thread only. */
export function standardMaterialType(): MaterialType {
  type ??= buildSurfaceType(
    {
      name: 'StandardPBR',
      surface,
      properties: Object.assign(valueProperties(), ...TEXTURES.map(textureProperties)),
      constants: {
        absorption: 'vec3f',
        ...Object.fromEntries(TEXTURES.map((name) => [`${name}_transform`, 'mat3x2f'])),
      },
      functors: [absorptionFunctor, ...TEXTURES.map(transformFunctor)],
    },
    featureRule,
  );
  return type;
}
