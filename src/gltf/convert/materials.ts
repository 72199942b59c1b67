import { parse } from 'valibot';
import type { AlphaMode } from '../../render/standard/standard-options.js';
import { type MaterialJson, materialSchema, type TextureInfoJson } from '../file/material-schema.js';
import type { GltfFile } from '../file/open-gltf.js';
import type { GltfMaterial, TextureKey } from '../gltf-data.js';
import { at, label, quote } from '../load-context.js';
import type { TextureTable } from './textures.js';

type Slots = Partial<Record<TextureKey, TextureInfoJson>>;

/** So high that a non-metal reflects all light, which leaves `specularColor` alone to say how much. */
const FULL_REFLECTION_IOR = 1000;
const COLOR_SLOTS: readonly string[] = [
  'baseColorTexture',
  'emissiveTexture',
  'specularColorTexture',
  'sheenColorTexture',
];
const ALPHA_MODES: readonly AlphaMode[] = ['opaque', 'mask', 'blend'];

const unit = (value: number): number => Math.min(Math.max(value, 0), 1);
const positive = (value: number): number => Math.max(value, 0);

function valuesOf(material: MaterialJson): GltfMaterial['values'] {
  const { pbrMetallicRoughness: pbr, extensions: more } = material;
  const { KHR_materials_clearcoat: coat, KHR_materials_sheen: sheen, KHR_materials_volume: volume } = more;
  const { attenuationDistance = 0 } = volume;
  const { ior } = more.KHR_materials_ior;
  return {
    name: material.name,
    baseColor: pbr.baseColorFactor.map(unit),
    metallic: unit(pbr.metallicFactor),
    roughness: unit(pbr.roughnessFactor),
    emissive: material.emissiveFactor.map(positive),
    emissiveStrength: positive(more.KHR_materials_emissive_strength.emissiveStrength),
    normalScale: material.normalTexture?.scale ?? 1,
    occlusionStrength: unit(material.occlusionTexture?.strength ?? 1),
    alphaMode: ALPHA_MODES.find((mode) => mode === material.alphaMode.toLowerCase()),
    alphaCutoff: positive(material.alphaCutoff),
    doubleSided: material.doubleSided,
    unlit: more.KHR_materials_unlit !== undefined,
    // The extension defines 0 as infinity.
    ior: ior === 0 ? FULL_REFLECTION_IOR : Math.max(ior, 1),
    specular: unit(more.KHR_materials_specular.specularFactor),
    specularColor: more.KHR_materials_specular.specularColorFactor.map(positive),
    clearcoat: unit(coat.clearcoatFactor),
    clearcoatRoughness: unit(coat.clearcoatRoughnessFactor),
    clearcoatNormalScale: coat.clearcoatNormalTexture?.scale ?? 1,
    sheenColor: sheen.sheenColorFactor.map(unit),
    sheenRoughness: unit(sheen.sheenRoughnessFactor),
    transmission: unit(more.KHR_materials_transmission.transmissionFactor),
    thickness: positive(volume.thicknessFactor),
    attenuationColor: volume.attenuationColor.map(unit),
    ...(attenuationDistance > 0 && { attenuationDistance }),
  };
}

function slotsOf({ pbrMetallicRoughness: pbr, extensions: more, ...material }: MaterialJson): Slots {
  // The order decides which coordinate sets are kept when a material uses more than two.
  return {
    baseColorTexture: pbr.baseColorTexture,
    normalTexture: material.normalTexture,
    metallicRoughnessTexture: pbr.metallicRoughnessTexture,
    emissiveTexture: material.emissiveTexture,
    occlusionTexture: material.occlusionTexture,
    specularTexture: more.KHR_materials_specular.specularTexture,
    specularColorTexture: more.KHR_materials_specular.specularColorTexture,
    clearcoatTexture: more.KHR_materials_clearcoat.clearcoatTexture,
    clearcoatRoughnessTexture: more.KHR_materials_clearcoat.clearcoatRoughnessTexture,
    clearcoatNormalTexture: more.KHR_materials_clearcoat.clearcoatNormalTexture,
    sheenColorTexture: more.KHR_materials_sheen.sheenColorTexture,
    sheenRoughnessTexture: more.KHR_materials_sheen.sheenRoughnessTexture,
    transmissionTexture: more.KHR_materials_transmission.transmissionTexture,
    thicknessTexture: more.KHR_materials_volume.thicknessTexture,
  };
}

/** Restates specular-glossiness as a non-metal with a coloured reflection. Returns the glossiness. */
function convertSpecularGlossiness(
  material: MaterialJson,
  values: GltfMaterial['values'],
  slots: Slots,
): number | undefined {
  const old = material.extensions.KHR_materials_pbrSpecularGlossiness;
  if (!old) return undefined;
  const glossiness = unit(old.glossinessFactor);
  values.baseColor = old.diffuseFactor.map(unit);
  values.metallic = 0;
  values.roughness = old.specularGlossinessTexture ? 1 : 1 - glossiness;
  values.ior = FULL_REFLECTION_IOR;
  values.specularColor = old.specularFactor.map(unit);
  slots.baseColorTexture = old.diffuseTexture;
  slots.specularColorTexture = slots.metallicRoughnessTexture = old.specularGlossinessTexture;
  return glossiness;
}

const setOf = (info: TextureInfoJson): number => info.extensions.KHR_texture_transform?.texCoord ?? info.texCoord;

/** Collects the materials that the scene uses, each once. */
export class MaterialTable {
  readonly materials: GltfMaterial[] = [];
  /** For each material, the file's coordinate sets that a geometry must give as its first and second. */
  readonly uvSets: (readonly number[])[] = [];
  private readonly indices = new Map<string, number>();

  constructor(
    private readonly file: GltfFile,
    private readonly textures: TextureTable,
  ) {}

  /** The place in the table of the file's material `index`, or of the default material. */
  add(index: number | undefined, owner: string, forceUnlit: boolean): number {
    const key = `${index} ${forceUnlit}`;
    let place = this.indices.get(key);
    if (place === undefined) {
      const { materials } = this.file.json;
      const material = index === undefined ? parse(materialSchema, {}) : at(materials, index, 'material', owner);
      place = this.convert(material, label('material', index ?? 0, material.name), forceUnlit);
      this.indices.set(key, place);
    }
    return place;
  }

  private convert(material: MaterialJson, name: string, forceUnlit: boolean): number {
    const { context } = this.file;
    const values = valuesOf(material);
    const slots = slotsOf(material);
    const glossiness = convertSpecularGlossiness(material, values, slots);
    if (!values.alphaMode)
      context.warn(`${name} has the unknown alphaMode ${quote(material.alphaMode)}, and is opaque`);
    values.alphaMode ??= 'opaque';
    values.unlit ||= forceUnlit;

    const used = (Object.entries(slots) as [TextureKey, TextureInfoJson | undefined][]).flatMap(([key, info]) =>
      info && (!values.unlit || key === 'baseColorTexture') ? [{ key, info }] : [],
    );
    const sets = [...new Set(used.map(({ info }) => setOf(info)))];
    const uvSets = sets.every((set) => set < 2) ? [0, 1] : sets.slice(0, 2);
    const textures: GltfMaterial['textures'] = {};
    for (const { key, info } of used) {
      const uvSet = uvSets.indexOf(setOf(info));
      if (uvSet < 0) {
        context.warn(`${name} uses more than two sets of texture coordinates, so its ${key} is left out`);
        continue;
      }
      const isGloss = glossiness !== undefined && key === 'metallicRoughnessTexture';
      const use = { srgb: COLOR_SLOTS.includes(key), ...(isGloss && { glossiness }) };
      const texture = this.textures.add(info.index, name, use);
      if (texture === undefined) continue;
      const { texCoord: _, ...transform } = info.extensions.KHR_texture_transform ?? {};
      textures[key] = { texture, uvSet: uvSet as 0 | 1, ...transform };
    }
    this.uvSets.push(uvSets);
    return this.materials.push({ values, textures }) - 1;
  }
}
