import { fail } from '../../shared/errors.js';
import type { View } from '../drawing/view.js';
import type { RenderFrame } from '../frame.js';
import type { Scene } from '../scene/scene.js';
import type { SceneObject } from '../scene/scene-object.js';
import type { ShaderSystem } from '../shaders/shader-system.js';
import { checkFlag, checkNumber } from './checks.js';
import { Environment } from './environment.js';
import { checkFog, type Fog, type FogOptions } from './fog.js';
import { checkLight, type Light } from './light.js';
import { LightList, lightSetOf } from './light-list.js';
import type { LightOptions } from './light-options.js';
import { type LightSet, type PlacedLight, placeLight } from './light-rows.js';
import { LightingImages } from './lighting-images.js';
import type { ShadowPlan } from './shadows/shadow-plan.js';
import { checkShadowSettings, type ShadowSettings } from './shadows/shadow-settings.js';
import { ShadowView } from './shadows/shadow-view.js';
import { STUDIO, STUDIO_SUN } from './studio.js';
import { ViewLighting } from './view-lighting.js';

/** The built-in studio, no light from around, or a panorama. */
export type EnvironmentChoice = 'studio' | 'none' | Environment;

/** What goes into the scene's resource group. Replaced on every change. */
interface Ambience {
  readonly environment: EnvironmentChoice;
  readonly intensity: number;
  readonly rotation: number;
  readonly blur: number;
  readonly fog: Fog | undefined;
}

/** A scene's lights, and the settings of its shadows and environment. Every scene has one, as `scene.lighting`. Main thread only. */
export class LightingProcessor {
  private readonly scene: Scene;
  private readonly list: LightList;
  private readonly views = new Map<View, ViewLighting>();
  private ambience: Ambience = { environment: 'studio', intensity: 1, rotation: 0, blur: 0, fog: undefined };
  private published: Ambience | undefined;
  private settings = checkShadowSettings({});
  private hasDefaultSun = true;
  private defaultSet: { rotation: number; set: LightSet } | undefined;
  /** Taken once a frame, so that a shadow pass and the shading agree whatever is edited between them. */
  private gathered: { frame: RenderFrame; set: LightSet } | undefined;
  private device: { shaders: ShaderSystem; images: LightingImages } | undefined;

  /** @internal */
  constructor(scene: Scene) {
    this.scene = scene;
    this.list = new LightList(scene);
  }

  /** Its own lights, with those of its models, in the order in which they were added. */
  get lights(): Light[] {
    return [...this.list.entries.keys()];
  }

  /** @internal */
  addLight(options: LightOptions, object?: SceneObject): Light {
    this.scene.checkAlive();
    return this.list.add(options, object);
  }

  /** @internal `scene.environment` */
  get environment(): EnvironmentChoice {
    return this.ambience.environment;
  }

  /** @internal */
  set environment(environment: EnvironmentChoice) {
    if (environment !== 'studio' && environment !== 'none' && !(environment instanceof Environment)) {
      fail(
        'invalid-argument',
        `the environment is ${environment}; use 'studio', 'none' or await loadEnvironment(file)`,
      );
    }
    this.ambience = { ...this.ambience, environment };
  }

  /** A factor on the environment, as light and as background. Default 1. */
  get environmentIntensity(): number {
    return this.ambience.intensity;
  }

  set environmentIntensity(intensity: number) {
    this.ambience = { ...this.ambience, intensity: checkNumber('environmentIntensity', intensity, 0) };
  }

  /** Radians about +Y. The default sun turns with it. */
  get environmentRotation(): number {
    return this.ambience.rotation;
  }

  set environmentRotation(rotation: number) {
    this.ambience = { ...this.ambience, rotation: checkNumber('environmentRotation', rotation) };
  }

  /** Blurs the environment as a background, as much as a mirror of this roughness would. Default 0. */
  get backgroundBlur(): number {
    return this.ambience.blur;
  }

  set backgroundBlur(blur: number) {
    this.ambience = { ...this.ambience, blur: checkNumber('backgroundBlur', blur, 0, 1) };
  }

  /** @internal `scene.fog` */
  get fog(): Fog | undefined {
    return this.ambience.fog;
  }

  /** @internal */
  set fog(fog: FogOptions | undefined) {
    this.ambience = { ...this.ambience, fog: fog ? checkFog(fog) : undefined };
  }

  /** Whether a sun shines while the scene has neither lights nor a panorama of its own. Default true. */
  get defaultSun(): boolean {
    return this.hasDefaultSun;
  }

  set defaultSun(isOn: boolean) {
    this.hasDefaultSun = checkFlag('defaultSun', isOn);
  }

  /** Frozen: assign a new one. What it leaves out goes back to its default. */
  get shadows(): Readonly<Required<ShadowSettings>> {
    return this.settings;
  }

  set shadows(settings: ShadowSettings) {
    this.settings = checkShadowSettings(settings);
  }

  /** @internal The maps that a shadow pass must draw for the view in this frame. */
  planShadows(frame: RenderFrame, view: View): ShadowPlan | undefined {
    const set = this.lightsOf(frame);
    if (!set.hasSunShadows && !set.hasLocalShadows) return undefined;
    const bounds = set.hasSunShadows ? this.scene.bounds : undefined;
    return this.lightingOf(view).planShadows(frame, set, bounds, this.settings);
  }

  /** @internal It is one of the scene's feature processors. */
  render(frame: RenderFrame): Promise<void> | undefined {
    const set = this.lightsOf(frame);
    const { ambience, views } = this;
    if (ambience !== this.published) this.publish(ambience);
    const hasEnvironment = ambience.environment !== 'none';
    const hasFog = !!ambience.fog;
    let wait: Promise<void> | undefined;
    let litCount = 0;
    for (const view of frame.views) {
      if (view instanceof ShadowView) continue;
      const lighting = this.lightingOf(view);
      lighting.frame = frame;
      litCount++;
      wait = wait
        ? wait.then(() => lighting.update(frame, set, hasEnvironment, hasFog))
        : lighting.update(frame, set, hasEnvironment, hasFog);
    }
    if (views.size > litCount) this.dropViews(frame);
    return wait;
  }

  /** @internal Call it in each frame, before recording. */
  fillImages(): void {
    this.device?.images.fill();
  }

  /** @internal */
  deactivate(): void {
    for (const light of this.lights) light.dispose();
    this.releaseDevice();
  }

  private releaseDevice(): void {
    for (const lighting of this.views.values()) lighting.dispose();
    this.views.clear();
    this.device?.images.dispose();
    this.device = this.published = undefined;
  }

  /** Of the views that this frame does not draw. */
  private dropViews(frame: RenderFrame): void {
    for (const [view, lighting] of this.views) {
      if (lighting.frame === frame) continue;
      lighting.dispose();
      this.views.delete(view);
    }
  }

  private lightingOf(view: View): ViewLighting {
    const known = this.views.get(view);
    if (known && !known.isDisposed) return known;
    const lighting = new ViewLighting(view);
    this.views.set(view, lighting);
    return lighting;
  }

  /** The first call of a frame also takes up a new device. */
  private lightsOf(frame: RenderFrame): LightSet {
    if (this.gathered?.frame === frame) return this.gathered.set;
    if (frame.shaders !== this.device?.shaders) {
      this.releaseDevice();
      this.device = { shaders: frame.shaders, images: new LightingImages(frame.runtime.rhi) };
    }
    const usesDefault = this.hasDefaultSun && this.list.entries.size === 0 && typeof this.environment === 'string';
    this.gathered = { frame, set: usesDefault ? this.defaultLights() : this.list.gather() };
    return this.gathered.set;
  }

  private defaultLights(): LightSet {
    const { rotation } = this.ambience;
    if (this.defaultSet?.rotation !== rotation) {
      const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
      const sun = placeLight(checkLight(STUDIO_SUN), [cos, 0, -sin, 0, 0, 1, 0, 0, sin, 0, cos, 0, 0, 0, 0, 1]);
      this.defaultSet = { rotation, set: lightSetOf([sun as PlacedLight]) };
    }
    return this.defaultSet.set;
  }

  private publish(ambience: Ambience): void {
    const { images } = this.device as { images: LightingImages };
    const { environment, intensity, rotation, blur, fog } = ambience;
    const source = environment === 'studio' ? STUDIO : environment === 'none' ? undefined : environment;
    this.scene.srg
      .set('albedoTable', images.albedoTable)
      .set('environmentMap', images.cubeOf(source))
      .set('ambience', {
        fogColor: fog?.color ?? [0, 0, 0],
        fogDensity: fog?.density ?? 0,
        fogStart: fog?.start ?? 0,
        fogHeight: fog?.height ?? 0,
        fogFalloff: fog?.falloff ?? 0,
        environmentIntensity: intensity,
        environmentTurn: [Math.cos(rotation), Math.sin(rotation)],
        coarsestLevel: source ? source.levelCount - 1 : 0,
        backgroundBlur: blur,
      });
    this.published = ambience;
  }
}
