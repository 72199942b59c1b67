import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import type { JobData, RangeJob } from '../../shared/jobs.js';
import { checkOptions } from '../../shared/options.js';
import type { JobPool } from '../../workers/job-pool.js';
import type { ParallelForOptions } from '../../workers/ranges.js';
import { DrawPackets } from '../drawing/draw-packets.js';
import type { Fog, FogOptions } from '../lighting/fog.js';
import type { Light } from '../lighting/light.js';
import type { LightOptions } from '../lighting/light-options.js';
import { type EnvironmentChoice, LightingProcessor } from '../lighting/lighting-processor.js';
import type { Material } from '../materials/material.js';
import type { MeshProcessor } from '../meshes/mesh-processor.js';
import type { RenderPipeline } from '../passes/render-pipeline.js';
import type { Renderer } from '../renderer.js';
import { ShaderResourceGroup } from '../shaders/shader-resource-group.js';
import type { Simulator } from '../simulator.js';
import { createMaterial } from '../standard/standard-material.js';
import { addCopy } from './add-copy.js';
import {
  addLevels,
  addObject,
  OBJECT_NAMES,
  type ObjectOptions,
  PLACEMENT_NAMES,
  type Placement,
} from './add-object.js';
import type { Box } from './box.js';
import { Camera } from './camera.js';
import type { FeatureProcessor, FeatureProcessorClass } from './feature-processor.js';
import type { ObjectArrays } from './jobs/columns.js';
import { measureObjects } from './measure.js';
import type { Model } from './model.js';
import { MAX_DEPTH } from './object-checks.js';
import { ObjectStore } from './object-store.js';
import { castRay, type Hit, type Ray } from './pick.js';
import { PipelineSet, type PipelineTargets } from './pipeline-set.js';
import { SceneObject } from './scene-object.js';
import { TransformSystem } from './transform-system.js';

const isModel = (source: unknown): source is Model => typeof (source as Model | null)?.addTo === 'function';

/** A job that `Scene.schedule` has put off until the next frame. */
export interface ScheduledJob {
  job: RangeJob<{ objects: ObjectArrays }>;
  count: number;
  data: object;
  grain: number | undefined;
}

/** A world of objects, with the feature processors and pipelines that draw it. Made by `renderer.createScene`. Main thread only. */
export class Scene extends Owned {
  /** What `render` looks through unless it is given another. */
  camera = new Camera();
  /** Values that every shader of the scene can read by name. */
  readonly srg = new ShaderResourceGroup('scene');
  readonly drawPackets: DrawPackets;
  /** The threads that work on it, and the heap that holds its arrays. */
  readonly jobs: JobPool;
  /** Its lights, environment, fog and shadow settings. */
  readonly lighting: LightingProcessor;
  /** Of its last frame, in seconds. Setting it moves no motion, since those go by the step from one frame to the next. */
  time = 0;
  /** @internal */
  readonly owner: Renderer | Simulator;
  /** @internal */
  readonly store: ObjectStore;
  /** @internal */
  readonly transforms: TransformSystem;
  /** @internal */
  readonly pipelineSet = new PipelineSet(this);
  /** @internal Replaced, never changed, so that a frame can go through it while hooks enable others. */
  processors: readonly FeatureProcessor[] = [];
  /** @internal */
  scheduled: ScheduledJob[] = [];
  /** @internal Made by the first frame. */
  meshes: MeshProcessor | undefined;
  private hasEnded = false;
  private plainMaterial: Material | undefined;

  /** @internal */
  constructor(owner: Renderer | Simulator) {
    super();
    this.owner = owner;
    this.jobs = 'runtime' in owner ? owner.runtime.jobs : owner.jobs;
    this.store = new ObjectStore(this.jobs.heap);
    this.transforms = new TransformSystem(this.store);
    this.drawPackets = new DrawPackets(this.store.heap, this.store.gate, owner);
    this.lighting = this.enableFeatureProcessor(LightingProcessor);
  }

  /** A simulator's scene has none. */
  get renderer(): Renderer {
    return 'runtime' in this.owner ? this.owner : fail('invalid-operation', "a simulator's scene has no renderer");
  }

  /** The light from all round. Default `'studio'`. */
  get environment(): EnvironmentChoice {
    return this.lighting.environment;
  }

  set environment(environment: EnvironmentChoice) {
    this.lighting.environment = environment;
  }

  /** Frozen: assign a new one. Default: none. */
  get fog(): Fog | undefined {
    return this.lighting.fog;
  }

  set fog(fog: FogOptions | undefined) {
    this.lighting.fog = fog;
  }

  /** What objects that are added with a geometry and no material share: pale grey plastic. */
  get defaultMaterial(): Material {
    this.plainMaterial ??= createMaterial({ name: 'default', baseColor: [0.7, 0.7, 0.7] });
    return this.plainMaterial;
  }

  get isDisposed(): boolean {
    return this.hasEnded;
  }

  get objectCount(): number {
    return this.store.objectCount;
  }

  /** A box around all that is drawn. It is cheap to ask for, and loose, since it goes by bounding spheres. */
  get bounds(): Readonly<Box> {
    this.checkAlive();
    this.transforms.updateNow();
    return this.transforms.bounds;
  }

  /** The first is the default one. */
  get pipelines(): RenderPipeline[] {
    return this.pipelineSet.entries.map(({ pipeline }) => pipeline);
  }

  /**
   * Adds an object, an instance of a model, or a copy of an object with its descendants, and returns it. Objects that are
   * added one after another to a scene from which none was removed get consecutive indices.
   *
   * @example
   * ```ts
   * const crate = scene.add({ geometry: createBox(), material, position: [0, 1, 0] });
   * scene.add(crate, { position: [2, 1, 0] });
   * scene.add(await loadGltf('Fox.glb'), { scale: 0.01 });
   * ```
   */
  add(options?: ObjectOptions): SceneObject;
  add(source: Model | SceneObject, placement?: Placement): SceneObject;
  add(source: ObjectOptions | Model | SceneObject = {}, placement: Placement = {}): SceneObject {
    this.checkAlive();
    checkOptions('scene.add', placement, PLACEMENT_NAMES);
    if (isModel(source)) return source.addTo(this, placement);
    if (source instanceof SceneObject) return addCopy(this, source, placement);
    if (source?.constructor !== Object)
      fail('invalid-argument', 'scene.add takes options, a Model or a SceneObject; await a model that is loading');
    checkOptions('scene.add', source, OBJECT_NAMES);
    return source.levels ? addLevels(this, source) : addObject(this, source);
  }

  /**
   * Adds a light, which takes the place of the default sun. With an object, it moves, hides and goes with that.
   *
   * @example
   * ```ts
   * const lamp = scene.addLight({ type: 'point', position: [0, 2, 0], intensity: 20, range: 10, shadows: true });
   * ```
   */
  addLight(options: LightOptions, object?: SceneObject): Light {
    return this.lighting.addLight(options, object);
  }

  /** The object with that index in the scene's arrays. */
  objectAt(index: number): SceneObject | undefined {
    const object = this.store.objects[index];
    return object?.isRemoved ? undefined : object;
  }

  /** A tight box around all that is drawn. It visits every object. */
  measure(): Box {
    this.checkAlive();
    return measureObjects(this, this.store.objects);
  }

  /** The nearest triangle that the ray meets, from either side, in its current pose. */
  pick(ray: Ray): Hit | undefined {
    this.checkAlive();
    return castRay(this, ray);
  }

  /** The nearest triangle at a pixel of the renderer's picture, counted from the top left. */
  pickPixel(x: number, y: number, camera = this.camera): Hit | undefined {
    const { width, height } = this.renderer;
    return this.pick(camera.rayThrough((Math.floor(x) + 0.5) / width, (Math.floor(y) + 0.5) / height, width / height));
  }

  /**
   * Runs the job over `count` items at the start of the next frame. Its data gets `objects`, the transforms of all the
   * scene's objects, which it may read and write.
   *
   * @example
   * ```ts
   * scene.schedule(spin, count, { firstObject: boxes[0].index, time });
   * ```
   */
  schedule<Data extends { objects: ObjectArrays }>(
    job: RangeJob<Data>,
    count: number,
    data: NoInfer<Omit<Data, 'objects'> & JobData<Omit<Data, 'objects'>>>,
    { grain }: Pick<ParallelForOptions, 'grain'> = {},
  ): void {
    this.checkAlive();
    this.scheduled.push({ job: job as ScheduledJob['job'], count, data: { ...(data as object) }, grain });
  }

  /** Makes a processor of that class and activates it. If the scene has one already, it warns and returns that. */
  enableFeatureProcessor<Processor extends FeatureProcessor>(type: FeatureProcessorClass<Processor>): Processor {
    this.checkAlive();
    const existing = this.getFeatureProcessor(type);
    if (existing) {
      const { onWarning } = 'runtime' in this.owner ? this.owner.runtime.rhi : this.owner;
      onWarning(`the scene already has a feature processor ${type.name}`);
      return existing;
    }
    const processor = new type(this);
    processor.activate?.(this);
    this.processors = [...this.processors, processor];
    return processor;
  }

  /** The scene's processor of that class, or of one that extends it. */
  getFeatureProcessor<Processor extends FeatureProcessor>(
    type: FeatureProcessorClass<Processor>,
  ): Processor | undefined {
    return this.processors.find((processor) => processor instanceof type) as Processor | undefined;
  }

  disableFeatureProcessor(type: FeatureProcessorClass<FeatureProcessor>): void {
    const processor = this.getFeatureProcessor(type);
    this.processors = this.processors.filter((other) => other !== processor);
    this.store.gate.whenEditable(() => processor?.deactivate?.());
  }

  /** Refuses a pipeline whose name the scene has already, or that is in a scene. */
  addRenderPipeline(pipeline: RenderPipeline, targets: PipelineTargets = {}): void {
    this.checkAlive();
    this.pipelineSet.add(pipeline, targets);
  }

  /** The pipeline can then be disposed of, or added again. */
  removeRenderPipeline(pipeline: RenderPipeline): void {
    this.pipelineSet.remove(pipeline);
  }

  /** Removes every object, disposes of its pipelines, and frees the GPU memory that only this scene used. */
  dispose(): void {
    if (this.isDisposed) return;
    this.hasEnded = true;
    this.owner.retire(this, () => {
      this.store.gate.drain();
      for (const object of this.store.objects) if (!object?.parent) object?.remove();
      for (const processor of this.processors.toReversed()) processor.deactivate?.();
      for (const pipeline of this.pipelines) {
        this.removeRenderPipeline(pipeline);
        pipeline.dispose();
      }
      this.processors = [];
      for (const part of [this.meshes, this.drawPackets, this.transforms, this.store]) part?.dispose();
    });
  }

  /** @internal `height` is how far the new child's own descendants reach below it. */
  checkParent(parent: SceneObject, height: number): void {
    if (!(parent instanceof SceneObject) || parent.scene !== this)
      fail('invalid-argument', 'a parent must be an object of the same scene');
    parent.checkAlive();
    if (parent.depth + 1 + height > MAX_DEPTH) fail('limit-exceeded', `objects nest at most ${MAX_DEPTH} deep`);
  }

  /** @internal */
  checkAlive(): void {
    if (this.isDisposed) fail('disposed', 'the scene was disposed of');
  }
}
