import type { Box } from '../../scene/box.js';
import { type Lens, sphereInView } from '../lens.js';
import { type PlacedLight, reachOf, type ShadowSpan } from '../light-rows.js';
import { fitCascades } from './cascades.js';
import { pointLens, type ShadowLens, worldToMap } from './shadow-lens.js';
import type { SizedShadowSettings } from './shadow-settings.js';

/** The words of `ShadowView` in shadows.wgsl. */
const ROW_WORDS = 20;
/** A wider cone would spread one map too thin, so it gets a point light's six. */
const WIDEST_SINGLE_CONE = Math.PI / 3;
const CUBE_DIRECTIONS = [
  [1, 0, 0],
  [-1, 0, 0],
  [0, 1, 0],
  [0, -1, 0],
  [0, 0, 1],
  [0, 0, -1],
];

/** The shadow maps that one camera needs in one frame. */
export interface ShadowPlan {
  /** One for each layer of the two maps. */
  sun: readonly ShadowLens[];
  local: readonly ShadowLens[];
  sunMapSize: number;
  localMapSize: number;
  /** By the index of the light. They count through `sun` and then `local`. */
  spans: ReadonlyMap<number, ShadowSpan>;
}

function localLenses({ values, position, direction, range }: PlacedLight, size: number): ShadowLens[] {
  return values.type === 'spot' && values.outerConeAngle <= WIDEST_SINGLE_CONE
    ? [pointLens(position, direction, Math.max(Math.tan(values.outerConeAngle), 0.01), range, size)]
    : CUBE_DIRECTIONS.map((face) => pointLens(position, face, 1, range, size));
}

/** Directional lights come first in `lights`; only they need `bounds`. Undefined if no map is needed. */
export function planShadows(
  camera: Lens,
  lights: readonly PlacedLight[],
  bounds: Box | undefined,
  settings: SizedShadowSettings,
): ShadowPlan | undefined {
  const { sunMapSize, localMapSize } = settings;
  const sun: ShadowLens[] = [];
  const local: ShadowLens[] = [];
  const spans = new Map<number, ShadowSpan>();
  const seen: { index: number; distance: number }[] = [];
  lights.forEach((light, index) => {
    if (!light.values.shadows) return;
    if (light.values.type === 'directional') {
      const cascades = bounds ? fitCascades(camera, light.direction, bounds, settings) : [];
      spans.set(index, { first: sun.length, count: cascades.length });
      sun.push(...cascades);
    } else {
      const sphere = sphereInView(camera, reachOf(light));
      if (sphere) seen.push({ index, distance: Math.hypot(sphere[0], sphere[1], sphere[2]) });
    }
  });
  for (const { index } of seen.sort((a, b) => a.distance - b.distance)) {
    if (local.length === settings.localMaps) break;
    const lenses = localLenses(lights[index], localMapSize);
    if (local.length + lenses.length > settings.localMaps) continue;
    spans.set(index, { first: sun.length + local.length, count: lenses.length });
    local.push(...lenses);
  }
  return sun.length + local.length > 0 ? { sun, local, sunMapSize, localMapSize, spans } : undefined;
}

/** The bytes of `shadowViews`. */
export function packShadowViews({ sun, local, sunMapSize, localMapSize }: ShadowPlan): Uint32Array {
  const words = new Uint32Array((sun.length + local.length) * ROW_WORDS);
  const floats = new Float32Array(words.buffer);
  [...sun, ...local].forEach((lens, index) => {
    const at = index * ROW_WORDS;
    const isSun = index < sun.length;
    floats.set(worldToMap(lens), at);
    floats[at + 16] = lens.texelWidth;
    words[at + 17] = isSun ? index : index - sun.length;
    floats[at + 18] = isSun ? sunMapSize : localMapSize;
  });
  return words;
}
