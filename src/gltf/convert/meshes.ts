import type { GeometryData } from '../../render/geometry/geometry-data.js';
import { fail } from '../../shared/errors.js';
import type { PrimitiveJson } from '../file/gltf-schema.js';
import type { GltfFile } from '../file/open-gltf.js';
import type { GltfMesh } from '../gltf-data.js';
import { at, label } from '../load-context.js';
import type { MaterialTable } from './materials.js';
import { convertPrimitive } from './primitives.js';
import { topologyOf } from './topology.js';

export interface ConvertedMesh {
  parts: GltfMesh[];
  /** The highest joint that it uses, or -1. */
  lastJoint: number;
  /** The default weight of each morph target. */
  morphWeights: number[];
}

/** Collects the meshes that the scene uses. Primitives made of the same accessors share a geometry, and so instance. */
export class MeshTable {
  readonly geometries: GeometryData[] = [];
  readonly variants: string[];
  private readonly meshes = new Map<number, ConvertedMesh>();
  private readonly known = new Map<string, { place: number; lastJoint: number } | undefined>();
  /** The geometries under a normal map that have no tangents, with the coordinates that the map is read at. */
  private readonly lackTangents = new Map<GeometryData, ArrayLike<number>>();

  constructor(
    private readonly file: GltfFile,
    private readonly materials: MaterialTable,
  ) {
    this.variants = file.json.extensions.KHR_materials_variants.variants.map(({ name }, i) => name || `variant ${i}`);
  }

  add(index: number, owner: string): ConvertedMesh {
    const known = this.meshes.get(index);
    if (known) return known;
    const { name, primitives, weights } = at(this.file.json.meshes, index, 'mesh', owner);
    const title = label('mesh', index, name);
    const targets = primitives.reduce((most, primitive) => Math.max(most, primitive.targets.length), 0);
    if (primitives.some(({ targets: { length } }) => length > 0 && length < targets)) {
      fail('invalid-file', `the primitives of ${title} differ in their number of morph targets`);
    }
    const morphWeights = Array.from({ length: targets }, (_, i) => weights?.[i] ?? 0);
    const mesh: ConvertedMesh = { parts: [], lastJoint: -1, morphWeights };
    for (const [i, primitive] of primitives.entries()) {
      this.addPrimitive(mesh, primitive, primitives.length > 1 ? `primitive ${i} of ${title}` : title, name);
    }
    this.meshes.set(index, mesh);
    return mesh;
  }

  async finish(): Promise<void> {
    if (this.lackTangents.size === 0) return;
    const { generateTangents } = await import('./tangents.js');
    for (const [geometry, uvs] of this.lackTangents) await generateTangents(geometry, uvs as Float32Array);
  }

  private addPrimitive(mesh: ConvertedMesh, primitive: PrimitiveJson, title: string, name: string): void {
    const { attributes, indices, mode, targets, extensions } = primitive;
    const isTriangles = topologyOf(mode) === 'triangle-list';
    // Points and lines have no face to take a normal from, so the specification has them drawn unlit.
    const addMaterial = (index?: number): number =>
      this.materials.add(index, title, !isTriangles && attributes.NORMAL === undefined);
    const material = addMaterial(primitive.material);
    const uvSets = this.materials.uvSets[material];

    const key = JSON.stringify([attributes, indices, mode, targets, uvSets]);
    if (!this.known.has(key)) {
      const made = convertPrimitive(this.file, primitive, uvSets, title);
      if (!made) this.file.context.warn(`${title} has nothing to draw`);
      this.known.set(
        key,
        made && { place: this.geometries.push({ name, ...made.geometry }) - 1, lastJoint: made.lastJoint },
      );
    }
    const found = this.known.get(key);
    if (!found) return;

    const variants = (extensions.KHR_materials_variants?.mappings ?? []).flatMap((mapping) =>
      mapping.variants.map((i) => [at(this.variants, i, 'variant', title), addMaterial(mapping.material)] as const),
    );
    if (variants.some(([, place]) => String(this.materials.uvSets[place]) !== String(uvSets)))
      this.file.context.warn(`${title} keeps two sets of texture coordinates, so a variant that reads others is wrong`);
    mesh.parts.push({
      geometry: found.place,
      material,
      ...(variants.length > 0 && { variants: Object.fromEntries(variants) }),
    });
    mesh.lastJoint = Math.max(mesh.lastJoint, found.lastJoint);

    const geometry = this.geometries[found.place];
    if (!isTriangles || !geometry.normals || geometry.tangents) return;
    for (const place of [material, ...variants.map(([, variant]) => variant)]) {
      const { normalTexture, clearcoatNormalTexture } = this.materials.materials[place].textures;
      const map = normalTexture ?? clearcoatNormalTexture;
      const uvs = map && (map.uvSet === 1 ? geometry.uvs1 : geometry.uvs);
      if (uvs && !this.lackTangents.has(geometry)) this.lackTangents.set(geometry, uvs);
    }
  }
}
