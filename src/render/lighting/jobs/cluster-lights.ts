import { rangeJob } from '../../../shared/jobs.js';

/** A view is cut into this many clusters across, up and in depth. Also in lights.wgsl. */
export const COLUMNS = 16;
export const ROWS = 12;
export const SLICES = 24;
/** x, y and depth in the view, radius, and the light's index. */
export const SPHERE_NUMBERS = 5;

export interface ClusterData {
  spheres: Float32Array;
  sphereCount: number;
  viewToClip: number[];
  /** Where each slice starts, and where the last ends. */
  depths: number[];
  /** One for each cluster, which goes up by one for each light that reaches it. */
  cursors: Uint32Array;
  /** Gets each light's index at its clusters' cursors. Left out in the first of the two runs, which only counts. */
  lists?: Uint32Array;
}

/** The tile at which one side (-1 or 1) of a box, at `edge` on an axis and between two depths, reaches furthest. */
function outerTile(p: number[], axis: number, edge: number, near: number, far: number, side: number): number {
  const shifted = p[axis * 5] * edge + p[12 + axis];
  const atNear = (shifted - p[8 + axis] * near) / (p[15] - p[11] * near);
  const atFar = (shifted - p[8 + axis] * far) / (p[15] - p[11] * far);
  const outer = side * Math.max(side * atNear, side * atFar);
  return Math.floor((outer * 0.5 + 0.5) * (axis === 0 ? COLUMNS : ROWS));
}

/** An item is a depth slice. It owns its clusters and visits lights in order, so lists do not depend on the split. */
export const clusterLights = /* @__PURE__ */ rangeJob<ClusterData>('heddle/cluster-lights', (range, data) => {
  const { spheres, viewToClip, depths, cursors, lists } = data;
  for (let slice = range.first; slice < range.end; slice++) {
    for (let at = 0; at < data.sphereCount * SPHERE_NUMBERS; at += SPHERE_NUMBERS) {
      const depth = spheres[at + 2];
      const radius = spheres[at + 3];
      const near = Math.max(depths[slice], depth - radius);
      const far = Math.min(depths[slice + 1], depth + radius);
      if (near > far) continue;
      const gap = Math.max(near - depth, depth - far, 0);
      const disc = Math.sqrt(Math.max(radius * radius - gap * gap, 0));
      const left = Math.max(outerTile(viewToClip, 0, spheres[at] - disc, near, far, -1), 0);
      const right = Math.min(outerTile(viewToClip, 0, spheres[at] + disc, near, far, 1), COLUMNS - 1);
      const bottom = Math.max(outerTile(viewToClip, 1, spheres[at + 1] - disc, near, far, -1), 0);
      const top = Math.min(outerTile(viewToClip, 1, spheres[at + 1] + disc, near, far, 1), ROWS - 1);
      for (let row = bottom; row <= top; row++) {
        const rowStart = (slice * ROWS + row) * COLUMNS;
        for (let cluster = rowStart + left; cluster <= rowStart + right; cluster++) {
          if (lists) lists[cursors[cluster]] = spheres[at + 4];
          cursors[cluster]++;
        }
      }
    }
  }
});
