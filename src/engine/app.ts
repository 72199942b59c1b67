import type { Assets } from '../assets/runtime/assets.js';
import type { FrameStatistics } from '../main/statistics.js';
import type { Geometry } from '../render/geometry/geometry.js';
import { PassLibrary } from '../render/passes/pass-library.js';
import type { Renderer } from '../render/renderer.js';
import type { Placement } from '../render/scene/add-object.js';
import type { Camera } from '../render/scene/camera.js';
import type { Scene } from '../render/scene/scene.js';
import type { Simulator } from '../render/simulator.js';
import { SettingsRegistry } from '../settings/settings-registry.js';
import { Owned } from '../shared/disposable.js';
import { fail, type WarningHandler, warnOnConsole } from '../shared/errors.js';
import { checkOptions, type OptionNames } from '../shared/options.js';
import { Turns } from '../shared/turns.js';
import { TickBus } from './buses/app-buses.js';
import { Bus } from './buses/bus.js';
import type { BusDefinition, BusId } from './buses/bus-definition.js';
import { ActorComponent } from './components/actor.js';
import { CameraComponent } from './components/camera.js';
import { EnvironmentComponent } from './components/environment.js';
import { LightComponent } from './components/light.js';
import { MeshComponent } from './components/mesh.js';
import { rotationOf, type Transform } from './components/transform.js';
import { ComponentTypes } from './entities/component-types.js';
import { Entity } from './entities/entity.js';
import type { Gem } from './gem.js';
import { Input } from './input.js';
import { PrefabLoader } from './prefabs/prefab-loader.js';
import type { Spawnable } from './prefabs/spawnable.js';
import { ScriptComponent } from './scripts/script-component.js';
import { ScriptLibrary } from './scripts/script-library.js';

/** For `createApp`. */
export interface AppOptions {
  /** Activated in this order, so put dependencies first. */
  gems?: readonly Gem[];
  /** Where prefabs, and what they name, come from. */
  assets?: Assets;
  /** Default: an empty one. */
  settings?: SettingsRegistry;
  /** Also hears of scripts that were stopped. Default: the console. */
  onWarning?: WarningHandler;
}

/** What an entity is made with. */
export interface EntityOptions extends Transform {
  name?: string;
  parent?: Entity;
}

const ENTITY_OPTIONS: OptionNames<EntityOptions> = {
  name: 0,
  parent: 0,
  position: 0,
  rotation: 0,
  angles: 0,
  scale: 0,
};

const BUILT_IN = [
  MeshComponent,
  LightComponent,
  CameraComponent,
  ActorComponent,
  EnvironmentComponent,
  ScriptComponent,
];

/** Entities, buses and scripts over one scene. Made by `createApp`. Main thread only. */
export class App extends Owned {
  readonly scene: Scene;
  /** Undefined when it is headless. */
  readonly renderer: Renderer | undefined;
  readonly assets: Assets | undefined;
  readonly settings: SettingsRegistry;
  readonly scripts: ScriptLibrary;
  readonly input: Input;
  /** Holds the gems' pass classes. */
  readonly passes = new PassLibrary();
  readonly onWarning: WarningHandler;
  /** @internal */
  readonly componentTypes = new ComponentTypes();
  /** @internal */
  readonly shapes = new Map<string, Geometry>();
  /** @internal Those of the active camera components. */
  readonly cameras: Camera[] = [];
  /** @internal */
  readonly prefabs = new PrefabLoader(this);
  private readonly byId = new Map<number, Entity>();
  private readonly buses = new Map<string, Pick<Bus<unknown>, 'executeQueuedEvents'>>();
  private readonly turns = new Turns();
  private readonly cleanUps: (() => void)[] = [];
  private readonly clock = { time: 0, frameCount: 0, frameMs: 0 };
  private lastId = 0;
  private isQuitting = false;

  /** @internal */
  constructor(
    private readonly host: Renderer | Simulator,
    { assets, settings, onWarning = warnOnConsole }: AppOptions,
  ) {
    super();
    this.renderer = 'render' in host ? host : undefined;
    this.assets = assets;
    this.onWarning = onWarning;
    this.settings = settings ?? new SettingsRegistry({ onWarning });
    this.scripts = new ScriptLibrary(onWarning);
    this.input = new Input(this);
    for (const type of BUILT_IN) this.componentTypes.register(type);
    this.cleanUps.push(this.settings.registerCommand('quit', () => this.quit()).dispose);
    this.scene = host.createScene();
  }

  /** In seconds: the sum of its steps. */
  get time(): number {
    return this.clock.time;
  }

  /** How many steps it has finished. */
  get frameCount(): number {
    return this.clock.frameCount;
  }

  /** How long the last one took, until its frame was submitted. */
  get frameMs(): number {
    return this.clock.frameMs;
  }

  /** Whether `quit` was called, or the console command of that name ran. */
  get hasQuit(): boolean {
    return this.isQuitting;
  }

  /** By id, in the order in which they were made. */
  get entities(): ReadonlyMap<number, Entity> {
    return this.byId;
  }

  /** Its bus of that name, which is made on first use. Its queue runs at the start of every step. */
  bus<Messages, Id extends BusId>(definition: BusDefinition<Messages, Id>): Bus<Messages, Id> {
    const { name, addressPolicy, handlerPolicy } = definition;
    if (typeof name !== 'string') fail('invalid-argument', 'app.bus takes what defineBus returns');
    const bus = (this.buses.get(name) as Bus<Messages, Id> | undefined) ?? new Bus(definition);
    if (bus.definition.addressPolicy !== addressPolicy || bus.definition.handlerPolicy !== handlerPolicy)
      fail('invalid-argument', `there is a bus "${name}" with other policies; choose another name`);
    this.buses.set(name, bus);
    return bus;
  }

  /** An inactive entity that has only its transform. */
  createEntity(options: EntityOptions = {}): Entity {
    checkOptions('an entity', options, ENTITY_OPTIONS);
    const { name, parent, position, scale } = options;
    if (parent !== undefined && parent?.app !== this)
      fail('invalid-argument', 'a parent must be an entity of the same app');
    return this.addEntity({ name, parent: parent?.object, position, rotation: rotationOf(options), scale });
  }

  /** Loads a prefab with all that it names, and checks its component types and services. */
  loadPrefab(path: string): Promise<Spawnable> {
    return this.prefabs.load(path);
  }

  /** Runs the queued messages, the ticks and the scene's simulation for so many seconds. A second call waits its turn. */
  async step(deltaTime: number): Promise<void> {
    await this.advance(deltaTime, undefined);
  }

  /** As `step`, and draws the result unless it is headless. */
  frame(deltaTime: number): Promise<FrameStatistics | undefined> {
    return this.advance(deltaTime, this.renderer);
  }

  /** Has the launcher stop stepping it. A loop of your own should look at `hasQuit`. */
  quit(): void {
    this.isQuitting = true;
  }

  /** Destroys its entities, deactivates its gems and disposes of its scene. The renderer or simulator stays. */
  dispose(): void {
    for (const entity of [...this.byId.values()].reverse()) entity.deactivate();
    for (const entity of this.byId.values()) entity.destroy();
    for (const cleanUp of this.cleanUps.splice(0).reverse()) cleanUp();
    this.scene.dispose();
    this.prefabs.dispose();
  }

  /** @internal Runs when it is disposed of. */
  defer(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  /** @internal */
  addEntity(placement: Placement, file?: string): Entity {
    const entity = new Entity(this, ++this.lastId, placement.name ?? '', this.scene.add(placement), file);
    this.byId.set(entity.id, entity);
    return entity;
  }

  /** @internal */
  forget(entity: Entity): void {
    this.byId.delete(entity.id);
  }

  private advance(deltaTime: number, renderer: Renderer | undefined): Promise<FrameStatistics | undefined> {
    return this.turns.take(async () => {
      this.scene.checkAlive();
      if (!(Number.isFinite(deltaTime) && deltaTime >= 0))
        fail('invalid-argument', `a step must be 0 or more seconds, not ${deltaTime}`);
      const start = performance.now();
      this.clock.time += deltaTime;
      const { scene, time } = this;
      for (const bus of this.buses.values()) bus.executeQueuedEvents();
      this.bus(TickBus).broadcast('onTick', deltaTime, time);
      const statistics = await renderer?.render(scene, { time });
      if (!renderer) await this.host.simulate(scene, { time });
      this.clock.frameCount++;
      this.clock.frameMs = performance.now() - start;
      return statistics;
    });
  }
}
