// Where a shadow's edge must lie. Geometry gives the place. The bias lifts the shaded point along its normal by
// 0.4 + 1.3 sin θ texels, θ being the light's angle to it, which draws the edge towards the light by that times tan θ.
// The map holds the caster's outline to within half a texel, and the filter is symmetric, so it moves nothing.
import { createSurfaceType, Material } from 'heddle';
import { expect, it } from 'vitest';
import { square } from '../scene/support.js';
import { expectLight, matte, useDarkroom } from './support.js';

const SIDE = 256;
const stage = useDarkroom({ width: SIDE, height: SIDE });
const SLANT = { type: 'directional', direction: [1, 0, -1], intensity: Math.PI };
/** In texels: the half, and a tenth for the rasteriser's rounding and for reading the edge between two pixels. */
const TOLERANCE = 0.6;

const liftAt = (cosine: number) => 0.4 + 1.3 * Math.sqrt(1 - cosine * cosine);
const decode = (byte: number) => (byte <= 10 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4);

/** A wall at z = 0 under a light, and a unit square 2 in front of (−2, 0). */
async function wallAndCaster(light, material = matte()) {
  const scene = stage.room();
  const wall = scene.add({ geometry: square(8), material: matte(), receivesShadow: false });
  scene.addLight(light);
  const open = (await stage.shoot(scene)).data;
  wall.receivesShadow = true;
  const caster = scene.add({ geometry: square(1), material, position: [-2, 0, 2] });
  /** Left, right, bottom and top: where half of the light is gone, on the ways out from a point in the shadow. */
  const edgesAround = async (x = 0, y = 0) => {
    const { data } = await stage.shoot(scene);
    const [column, row] = [SIDE / 2 + (x * SIDE) / 8, SIDE / 2 - (y * SIDE) / 8];
    const pixelsToEdge = (stride: number) => {
      const litAt = (step: number) => {
        const at = 4 * (row * SIDE + column + step * stride);
        return decode(data[at]) / decode(open[at]);
      };
      expect(litAt(0)).toBe(0);
      let step = 1;
      while (litAt(step) < 0.5) step++;
      return step - (litAt(step) - 0.5) / (litAt(step) - litAt(step - 1));
    };
    const inPixels = [
      0.5 - pixelsToEdge(-1),
      0.5 + pixelsToEdge(1),
      -0.5 - pixelsToEdge(SIDE),
      pixelsToEdge(-SIDE) - 0.5,
    ];
    return inPixels.map((pixels, side) => (side < 2 ? x : y) + (pixels * 8) / SIDE);
  };
  return { scene, caster, edgesAround };
}

/** How far the edges of a unit shadow round (x, y) are from where the slanting sun must put them, in texels of its map. */
function sunErrors(scene, edges: number[], x = 0, y = 0) {
  const { view } = scene.pipelines[0].root.findPass('Shadows.SunShadows0');
  const texel = 2 / (view.viewToClip[0] * view.width);
  const shift = liftAt(Math.SQRT1_2) * texel;
  const expected = [x - 0.5 - shift, x + 0.5 - shift, y - 0.5, y + 0.5];
  // Along x a texel falls on the wall at 45°.
  return edges.map((edge, side) => (edge - expected[side]) / texel / (side < 2 ? Math.SQRT2 : 1));
}
const largest = (errors: number[]) => Math.max(...errors.map(Math.abs));

it("each edge of the sun's shadow lies within half a texel of its place, and on average there", async () => {
  const { scene, caster, edgesAround } = await wallAndCaster(SLANT);
  await stage.renderer.render(scene);
  const { view } = scene.pipelines[0].root.findPass('Shadows.SunShadows0');
  const texel = 2 / (view.viewToClip[0] * view.width);
  const STEPS = 6;
  const means = [0, 0, 0, 0];
  // Through one whole texel each way, so that the map's rounding cancels.
  for (let step = 0; step < STEPS; step++) {
    const [x, y] = [(Math.SQRT2 * texel * step) / STEPS, (texel * step) / STEPS];
    caster.setPosition(x - 2, y, 2);
    const errors = sunErrors(scene, await edgesAround(), x, y);
    expect(largest(errors)).toBeLessThanOrEqual(TOLERANCE);
    for (const side of means.keys()) means[side] += errors[side] / STEPS;
  }
  expect(largest(means)).toBeLessThanOrEqual(0.5 / STEPS + TOLERANCE - 0.5);
});

it("a user's own surface casts from where it moves its vertices", async () => {
  const type = createSurfaceType({
    name: 'lifted',
    properties: { lift: { type: 'float' } },
    surface: `
      fn displace(vertex: MeshVertex) -> MeshVertex {
        var moved = vertex;
        moved.position.y += read_lift(vertex.material);
        return moved;
      }
      fn surface(input: Fragment) -> Surface {
        var result = defaultSurface(input);
        result.baseColor = vec3f(1.0, 0.5, 0.0);
        result.specular = 0.0;
        return result;
      }`,
  });
  const { scene, edgesAround } = await wallAndCaster(SLANT, new Material(type, { lift: 2 }));
  expect(largest(sunErrors(scene, await edgesAround(0, 2), 0, 2))).toBeLessThanOrEqual(TOLERANCE);
  expectLight((await stage.shoot(scene)).at(-2, 2), [Math.SQRT1_2, Math.SQRT1_2 / 2, 0], 0.6);
});

/** A map of 512 keeps 6 texels on each side for the filter. */
const texelsAt = (slope: number, depth: number) => (2 * slope * depth) / 500;
const onCubeFace = (away: number[]) => texelsAt(1, Math.max(...away.map(Math.abs)));
const inCone = ([x, , z]: number[]) => texelsAt(Math.tan(0.7), (x - z) * Math.SQRT1_2);

it.each([
  ['a point light', { type: 'point' }, onCubeFace],
  ['a spot', { type: 'spot', direction: [1, 0, -1], outerConeAngle: 0.7, innerConeAngle: 0.6 }, inCone],
  ['a wide spot', { type: 'spot', direction: [1, 0, -1], outerConeAngle: 1.5, innerConeAngle: 1.4 }, onCubeFace],
])('a shadow is twice the size of a caster half way to %s', async (_, light, texelOf) => {
  const { edgesAround } = await wallAndCaster({ position: [-4, 0, 4], intensity: 60, shadows: true, ...light });
  const errors = (await edgesAround()).map((edge, side) => {
    const [axis, place] = [side >> 1, side & 1 ? 1 : -1];
    const away = axis === 0 ? [4 + place, 0, -4] : [4, place, -4];
    const [texel, cosine] = [texelOf(away), 4 / Math.hypot(...away)];
    const expected = place - (liftAt(cosine) * texel * away[axis]) / 4;
    return (edge - expected) / (texel / cosine);
  });
  expect(largest(errors)).toBeLessThanOrEqual(TOLERANCE);
});
