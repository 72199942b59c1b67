/** One JOINTS_n and WEIGHTS_n pair: four of each a vertex. */
export interface InfluenceSet {
  joints: ArrayLike<number>;
  weights: ArrayLike<number>;
}

export interface Influences {
  joints: Uint16Array;
  weights: Float32Array;
  /** Whether any vertex had more than four. */
  wereCut: boolean;
  /** The highest joint that has weight. */
  lastJoint: number;
}

/** The four strongest influences of each vertex, strongest first, with weights that add up to 1. */
export function strongestInfluences(sets: readonly InfluenceSet[], vertexCount: number): Influences {
  const joints = new Uint16Array(vertexCount * 4);
  const weights = new Float32Array(vertexCount * 4);
  let wereCut = false;
  let lastJoint = 0;
  for (let first = 0; first < joints.length; first += 4) {
    const last = first + 3;
    for (const set of sets) {
      for (let from = first; from <= last; from++) {
        const weight = set.weights[from];
        // A joint with no weight is often garbage, and is dropped unchecked.
        if (!(weight > 0)) continue;
        lastJoint = Math.max(lastJoint, set.joints[from] >>> 0);
        wereCut ||= weights[last] > 0;
        if (weight <= weights[last]) continue;
        let to = last;
        for (; to > first && weights[to - 1] < weight; to--) {
          weights[to] = weights[to - 1];
          joints[to] = joints[to - 1];
        }
        weights[to] = weight;
        joints[to] = set.joints[from];
      }
    }
    const sum = weights[first] + weights[first + 1] + weights[first + 2] + weights[last];
    if (sum === 0) weights[first] = 1;
    else for (let i = first; i <= last; i++) weights[i] /= sum;
  }
  return { joints, weights, wereCut, lastJoint };
}
