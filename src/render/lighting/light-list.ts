import { fail } from '../../shared/errors.js';
import { intern } from '../../shared/identities.js';
import { Flag } from '../scene/jobs/columns.js';
import type { Scene } from '../scene/scene.js';
import type { SceneObject } from '../scene/scene-object.js';
import { Light, type LightOwner, type LightValues } from './light.js';
import type { LightOptions } from './light-options.js';
import { type LightSet, type PlacedLight, placeLight } from './light-rows.js';

/** Even if each of these reached every cluster, the lists would fit the buffer that any device can bind. */
const MOST_LIGHTS = 4096;
/** Each is shaded at every pixel. */
const MOST_SUNS = 16;

interface Entry {
  readonly object: SceneObject | undefined;
  /** What `placed` was made from. There is no matrix while the object is hidden. */
  values?: LightValues;
  matrix?: Float32Array;
  placed?: PlacedLight;
}

export function lightSetOf(placed: readonly PlacedLight[]): LightSet {
  const suns = placed.filter(({ values }) => values.type === 'directional');
  const others = placed.filter(({ values }) => values.type !== 'directional');
  return {
    lights: [...suns, ...others],
    sunCount: suns.length,
    hasSunShadows: suns.some(({ values }) => values.shadows),
    hasLocalShadows: others.some(({ values }) => values.shadows),
  };
}

/** A scene's own lights, and where they are. */
export class LightList implements LightOwner {
  readonly entries = new Map<Light, Entry>();
  private readonly riders = new WeakMap<SceneObject, Set<Light>>();
  private set = lightSetOf([]);
  private isStale = false;
  private followerCount = 0;
  private transformVersion = 0;

  constructor(private readonly scene: Scene) {}

  add(options: LightOptions, object: SceneObject | undefined): Light {
    const light = new Light(options, this);
    if (object && object.scene !== this.scene)
      fail('invalid-argument', 'a light can ride only on an object of its scene');
    object?.checkAlive();
    if (this.entries.size >= MOST_LIGHTS) fail('limit-exceeded', `a scene holds at most ${MOST_LIGHTS} lights`);
    const isSun = ({ type }: Light): boolean => type === 'directional';
    if (isSun(light) && [...this.entries.keys()].filter(isSun).length >= MOST_SUNS) {
      fail('limit-exceeded', `a scene holds at most ${MOST_SUNS} directional lights`);
    }
    this.entries.set(light, { object });
    if (object) this.ridersOf(object).add(light);
    if (object) this.followerCount++;
    this.isStale = true;
    return light;
  }

  lightChanged(): void {
    this.isStale = true;
  }

  removeLight(light: Light): void {
    const object = this.entries.get(light)?.object;
    if (object) this.riders.get(object)?.delete(light);
    if (object) this.followerCount--;
    this.entries.delete(light);
    this.isStale = true;
  }

  /** The same object as last time unless a light changed or moved. Call it once transforms are up to date. */
  gather(): LightSet {
    const { transforms, store } = this.scene;
    if (!this.isStale && (this.followerCount === 0 || transforms.version === this.transformVersion)) return this.set;
    let changed = this.isStale;
    for (const [{ values }, entry] of this.entries) {
      const { object } = entry;
      const matrix = object && store.columns.states[object.index] & Flag.visible ? object.worldMatrix : undefined;
      const stayed = matrix ? matrix.every((value, at) => value === entry.matrix?.[at]) : !entry.matrix;
      if (stayed && values === entry.values) continue;
      entry.values = values;
      entry.matrix = matrix;
      entry.placed = object && !matrix ? undefined : placeLight(values, matrix);
      changed = true;
    }
    if (changed) this.set = lightSetOf([...this.entries.values()].flatMap(({ placed }) => placed ?? []));
    this.isStale = false;
    this.transformVersion = transforms.version;
    return this.set;
  }

  /** One callback for each object, so that lights that come and go leave nothing on it. */
  private ridersOf(object: SceneObject): Set<Light> {
    return intern(this.riders, object, () => {
      const lights = new Set<Light>();
      object.onRemove(() => {
        this.riders.delete(object);
        for (const light of lights) light.dispose();
      });
      return lights;
    });
  }
}
