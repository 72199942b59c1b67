/**
 * Radiance in all directions, as linear RGB by longitude and latitude. The top row is up (+Y), the middle column
 * looks along +X, and three quarters across looks along +Z.
 */
export interface Panorama {
  width: number;
  height: number;
  /** Three numbers a texel, in rows from the top. */
  pixels: Float32Array;
}

/** Writes the radiance that arrives from a unit direction. */
export type RadianceSource = (x: number, y: number, z: number, color: Float64Array) => void;

const polarAngle = (row: number, height: number): number => (Math.PI * row) / height;

/** Takes `source` at the middle of each texel. */
export function paintPanorama(source: RadianceSource, width: number): Panorama {
  const height = width / 2;
  const pixels = new Float32Array(width * height * 3);
  const color = new Float64Array(3);
  for (let column = 0; column < width; column++) {
    const longitude = ((column + 0.5) / width - 0.5) * 2 * Math.PI;
    const [x, z] = [Math.cos(longitude), Math.sin(longitude)];
    for (let row = 0; row < height; row++) {
      const y = Math.cos(polarAngle(row + 0.5, height));
      const ring = Math.sqrt(1 - y * y);
      source(x * ring, y, z * ring, color);
      for (let channel = 0; channel < 3; channel++) pixels[(row * width + column) * 3 + channel] = color[channel];
    }
  }
  return { width, height, pixels };
}

/** Reads between the texels. */
export function panoramaSource({ width, height, pixels }: Panorama): RadianceSource {
  return (x, y, z, color) => {
    const u = (Math.atan2(z, x) / (2 * Math.PI) + 1.5) * width - 0.5;
    const v = Math.min(Math.max((Math.acos(y) / Math.PI) * height - 0.5, 0), height - 1);
    const left = Math.floor(u) % width;
    const right = (left + 1) % width;
    const upper = Math.floor(v) * width;
    const lower = Math.ceil(v) * width;
    const across = u - Math.floor(u);
    const down = v - Math.floor(v);
    for (let channel = 0; channel < 3; channel++) {
      const top = pixels[(upper + left) * 3 + channel] * (1 - across) + pixels[(upper + right) * 3 + channel] * across;
      const end = pixels[(lower + left) * 3 + channel] * (1 - across) + pixels[(lower + right) * 3 + channel] * across;
      color[channel] = top * (1 - down) + end * down;
    }
  };
}

/** Each new texel is the mean of what it covers, by solid angle, so that the light of a tiny sun is kept exactly. */
export function resizePanorama(source: Panorama, width: number): Panorama {
  const height = width / 2;
  if (source.width === width && source.height === height) return source;
  const pixels = new Float32Array(width * height * 3);
  const columnsEach = source.width / width;
  for (let row = 0; row < height; row++) {
    const top = Math.cos(polarAngle(row, height));
    const bottom = Math.cos(polarAngle(row + 1, height));
    const endRow = Math.ceil(((row + 1) * source.height) / height);
    for (let from = Math.floor((row * source.height) / height); from < endRow; from++) {
      const overlap =
        Math.min(top, Math.cos(polarAngle(from, source.height))) -
        Math.max(bottom, Math.cos(polarAngle(from + 1, source.height)));
      const rowWeight = overlap / (top - bottom) / columnsEach;
      for (let column = 0; column < width; column++) {
        const left = column * columnsEach;
        const right = Math.min(left + columnsEach, source.width);
        const to = (row * width + column) * 3;
        for (let at = Math.floor(left); at < right; at++) {
          const weight = (Math.min(right, at + 1) - Math.max(left, at)) * rowWeight;
          const texel = (from * source.width + at) * 3;
          pixels[to] += source.pixels[texel] * weight;
          pixels[to + 1] += source.pixels[texel + 1] * weight;
          pixels[to + 2] += source.pixels[texel + 2] * weight;
        }
      }
    }
  }
  return { width, height, pixels };
}

/** The tangent of the facets' tilt, in alphas, at which the lobe is faded out. 97% of it lies within. */
const LOBE_REACH = 6;

/** GGX seen head-on, for light at an angle to the axis of which `cosine` is the cosine. Not normalised. */
function lobeWeight(cosine: number, alpha: number): number {
  const tangentSquared = (1 - cosine) / (1 + cosine);
  const reach = tangentSquared / (LOBE_REACH * alpha) ** 2;
  if (cosine <= 0 || reach >= 1) return 0;
  const spread = (1 + tangentSquared) / (alpha * alpha + tangentSquared);
  return spread * spread * cosine * (1 - reach * reach) ** 2;
}

/** Adds a row, turned `shift` columns each way and weighted, to `sums`. `row` holds the row three times over. */
function addTurnedRows(sums: Float32Array, row: Float32Array, shift: number, weight: number): void {
  const left = sums.length - shift * 3;
  const right = sums.length + shift * 3;
  for (let at = 0; at < sums.length; at++) sums[at] += (row[left + at] + row[right + at]) * weight;
}

/**
 * Blurs by the specular lobe. Every texel under the lobe is summed, where sampling would turn a sun into speckles.
 * That is affordable because the weights are the same all along a row.
 */
export function blurPanorama({ width, height, pixels }: Panorama, roughness: number): Panorama {
  const blurred = new Float32Array(pixels.length);
  const length = width * 3;
  const rows = Array.from({ length: height }, (_, row) => {
    const wrapped = new Float32Array(length * 3);
    for (let at = 0; at < 3; at++) wrapped.set(pixels.subarray(row * length, (row + 1) * length), at * length);
    return { wrapped, y: Math.cos(polarAngle(row + 0.5, height)), ring: Math.sin(polarAngle(row + 0.5, height)) };
  });
  rows.forEach(({ y, ring }, row) => {
    const sums = blurred.subarray(row * length, (row + 1) * length);
    let total = 0;
    for (const from of rows) {
      for (let shift = 0; shift <= width / 2; shift++) {
        const cosine = y * from.y + ring * from.ring * Math.cos((2 * Math.PI * shift) / width);
        // At these two shifts both ways lead to the same texel.
        const share = shift === 0 || shift === width / 2 ? 0.5 : 1;
        const weight = share * from.ring * lobeWeight(cosine, roughness * roughness);
        if (weight === 0) break;
        addTurnedRows(sums, from.wrapped, shift, weight);
        total += 2 * weight;
      }
    }
    for (let at = 0; at < length; at++) sums[at] /= total;
  });
  return { width, height, pixels: blurred };
}
