/** Also in lighting.wgsl. */
export const ALBEDO_TABLE_SIZE = 24;
const SAMPLES = 55;
/** With 55 samples this step makes a Fibonacci lattice, which covers a square evenly. */
const LATTICE_STEP = 34;

/** The half float nearest to a value from 0 to 1. */
function toHalf(value: number): number {
  const exponent = Math.max(Math.floor(Math.log2(value)), -14);
  return ((exponent + 14) << 10) + Math.round(value * 2 ** (10 - exponent));
}

/** The fractions of even light that GGX reflects by its head-on and by its grazing colour. */
function specularAlbedo(nv: number, alpha: number, azimuths: Float64Array): [number, number] {
  const viewX = Math.sqrt(1 - nv * nv);
  const stretched = Math.sqrt(alpha * alpha * viewX * viewX + nv * nv);
  const [stretchedX, stretchedZ] = [(alpha * viewX) / stretched, nv / stretched];
  let headOn = 0;
  let edgeOn = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    // Facets are drawn as the viewer sees them: where alpha is 1, from a spherical cap about the stretched view.
    const z = ((sample + 0.5) / SAMPLES) * (1 + stretchedZ) - stretchedZ;
    const ring = Math.sqrt(1 - z * z);
    const facetX = (ring * azimuths[sample] + stretchedX) * alpha;
    const facetZ = z + stretchedZ;
    const facetYSquared = ring * ring * (1 - azimuths[sample] * azimuths[sample]) * alpha * alpha;
    const length = Math.sqrt(facetX * facetX + facetYSquared + facetZ * facetZ);
    const vh = (viewX * facetX + nv * facetZ) / length;
    const nl = (2 * vh * facetZ) / length - nv;
    if (nl <= 0) continue;
    const escaping =
      (nl * (nv + stretched)) / (nl * stretched + nv * Math.sqrt(nl * nl + alpha * alpha * (1 - nl * nl)));
    const rest = 1 - vh;
    const edge = rest * rest * rest * rest * rest;
    headOn += escaping * (1 - edge);
    edgeOn += escaping * edge;
  }
  return [headOn / SAMPLES, edgeOn / SAMPLES];
}

/** The fraction of even light that the sheen lobe reflects. `sines` are of facets drawn from its distribution. */
function sheenAlbedo(nv: number, sines: Float64Array, azimuths: Float64Array): number {
  const viewX = Math.sqrt(1 - nv * nv);
  let sum = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const nh = Math.sqrt(1 - sines[sample] * sines[sample]);
    const vh = viewX * sines[sample] * azimuths[sample] + nv * nh;
    const nl = 2 * vh * nh - nv;
    if (nl > 0) sum += (nl * vh) / (nh * (nl + nv - nl * nv));
  }
  return Math.min(sum / SAMPLES, 1);
}

let table: Uint16Array | undefined;

/** `rgba16float` texels for `lobeAlbedo` of lighting.wgsl: √(n·v) from 0 to 1 across, and roughness down. */
export function albedoTable(): Uint16Array {
  if (table) return table;
  table = new Uint16Array(ALBEDO_TABLE_SIZE * ALBEDO_TABLE_SIZE * 4);
  const each = (value: (sample: number) => number) => Float64Array.from({ length: SAMPLES }, (_, at) => value(at));
  const azimuths = each((sample) => Math.cos((Math.PI * (((sample * LATTICE_STEP) % SAMPLES) + 0.5)) / SAMPLES));
  for (let row = 0, at = 0; row < ALBEDO_TABLE_SIZE; row++) {
    const alpha = Math.max(row / (ALBEDO_TABLE_SIZE - 1), 0.04) ** 2;
    const sines = each((sample) => ((sample + 0.5) / SAMPLES) ** (alpha / (2 * alpha + 1)));
    for (let column = 0; column < ALBEDO_TABLE_SIZE; column++, at += 4) {
      const nv = Math.max((column / (ALBEDO_TABLE_SIZE - 1)) ** 2, 1e-3);
      const [headOn, edgeOn] = specularAlbedo(nv, alpha, azimuths);
      table[at] = toHalf(headOn);
      table[at + 1] = toHalf(edgeOn);
      table[at + 2] = toHalf(sheenAlbedo(nv, sines, azimuths));
    }
  }
  return table;
}
