import { MeshoptTangents } from 'meshoptimizer/tangents';
import type { GeometryData } from '../../render/geometry/geometry-data.js';
import { gather, selectVertices } from './vertex-arrays.js';

/**
 * Gives triangles the MikkTSpace tangents that glTF's normal maps are baked for.
 * A vertex whose corners disagree, as on a mirror seam, is split.
 */
export async function generateTangents(geometry: GeometryData, uvs: Float32Array): Promise<void> {
  await MeshoptTangents.ready;
  const positions = geometry.positions as Float32Array;
  const normals = geometry.normals as Float32Array;
  const count = positions.length / 3;
  const indices = (geometry.indices as Uint32Array | undefined) ?? null;
  const corners = MeshoptTangents.generateTangents(indices, positions, 3, normals, 3, uvs, 2, ['Compatible']);
  // glTF's v runs down the image, and MikkTSpace's up.
  for (let i = 3; i < corners.length; i += 4) corners[i] = -corners[i];
  geometry.tangents = corners;
  if (!indices) return;

  // For each new vertex: the old one, the corner whose tangent it has, and the previous copy of the same old vertex.
  const sources: number[] = [];
  const owners: number[] = [];
  const previous: number[] = [];
  const latest = new Int32Array(count).fill(-1);
  const agree = (a: number, b: number): boolean =>
    corners[a] === corners[b] &&
    corners[a + 1] === corners[b + 1] &&
    corners[a + 2] === corners[b + 2] &&
    corners[a + 3] === corners[b + 3];
  geometry.indices = indices.map((vertex, corner) => {
    // The search is bounded: a vertex of a million triangles costs a few needless copies, and not quadratic time.
    for (let copy = latest[vertex], tries = 0; copy >= 0 && tries < 16; copy = previous[copy], tries++) {
      if (agree(owners[copy] * 4, corner * 4)) return copy;
    }
    sources.push(vertex);
    owners.push(corner);
    latest[vertex] = previous.push(latest[vertex]) - 1;
    return latest[vertex];
  });
  geometry.tangents = undefined;
  selectVertices(geometry, sources);
  geometry.tangents = gather(corners, 4, owners);
}
