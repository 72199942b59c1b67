import { openAssets } from '../../assets/runtime/assets.js';
import { FrameLoop } from '../../render/canvas/frame-loop.js';
import { createRenderer, type Renderer } from '../../render/renderer.js';
import { readOptions } from '../../settings/options.js';
import { globalSettings } from '../../settings/settings-registry.js';
import { fail, messageOf, warnOnConsole } from '../../shared/errors.js';
import { Turns } from '../../shared/turns.js';
import { checkVersion } from '../../shared/versions.js';
import type { App } from '../app.js';
import type { Spawn, Spawnable } from '../prefabs/spawnable.js';
import { type Snapshot, takeSnapshot } from '../snapshot.js';
import { FIXED_STEP, launch, setScripts } from './launch.js';
import { MANIFEST_VERSION, type Manifest } from './manifest.js';

/** Seconds. A tab that comes back from the background goes on where it was. */
const LONGEST_STEP = 0.1;
const MOST_MESSAGES = 8;

/** What cannot be swapped in a running app. */
const foundationOf = ({ code, settings, level }: Manifest): string =>
  JSON.stringify([code.gems, code.worker, settings, level]);

/** A project in a page. It is `globalThis.heddle`, for the console and for tests. */
class Page {
  app: App | undefined;
  /** With `?frames=N`: the state after so many fixed steps, once it has been drawn. */
  snapshot: Snapshot | undefined;
  private level: { spawnable: Spawnable; spawn: Spawn } | undefined;
  private isLevelStale = false;
  private loop: FrameLoop | undefined;
  private messages: string[] = [];
  private readonly folder = new URL('code/', document.baseURI);

  constructor(private manifest: Manifest) {}

  async start(): Promise<void> {
    const { name, code, live } = this.manifest;
    const { folder } = this;
    const canvas = document.querySelector('canvas') as HTMLCanvasElement;
    const onWarning = (message: string): void => (live ? this.report(message) : warnOnConsole(message));
    const settings = globalSettings();
    document.title = name;
    this.show(live?.problems ?? []);
    settings.mergeSettings(this.manifest.settings);
    const [renderer, assets] = await Promise.all([
      createRenderer({ ...readOptions(settings), canvas, worker: new URL(code.worker, folder), onWarning }),
      openAssets(this.manifest.assets),
    ]);
    const app = await launch(renderer, { code, folder, assets, settings, onWarning });
    await this.spawnLevel(app);
    this.app = app;
    const frames = Number(new URLSearchParams(location.search).get('frames'));
    if (frames > 0) await this.runFixed(app, renderer, frames);
    else this.runFreely(app, renderer, canvas);
  }

  /** Takes up what `heddle run` has built since. */
  async update(next: Manifest): Promise<void> {
    const { app, manifest } = this;
    if (JSON.stringify(next) === JSON.stringify(manifest)) return;
    if (!app || foundationOf(next) !== foundationOf(manifest)) return location.reload();
    this.manifest = next;
    this.show(next.live?.problems ?? []);
    await setScripts(app, next.code, this.folder, manifest.code.scripts);
    const hasNewAssets = next.live?.assetVersion !== manifest.live?.assetVersion;
    if (hasNewAssets) await app.assets?.refresh();
    // The level may also have been waiting for a script.
    if (hasNewAssets || this.isLevelStale) await this.spawnLevel(app);
    this.loop?.requestFrame();
  }

  report(error: unknown): void {
    warnOnConsole(messageOf(error));
    this.show([...this.messages, messageOf(error)].slice(-MOST_MESSAGES));
  }

  private show(messages: string[]): void {
    this.messages = messages;
    (document.querySelector('output') as HTMLElement).textContent = messages.join('\n');
  }

  /** If the new level fails, the old one comes back. */
  private async spawnLevel(app: App): Promise<void> {
    this.isLevelStale = true;
    const spawnable = await app.loadPrefab(this.manifest.level);
    const old = this.level;
    old?.spawn.despawn();
    try {
      this.level = { spawnable, spawn: spawnable.spawn() };
    } catch (error) {
      if (old) old.spawn = old.spawnable.spawn();
      throw error;
    }
    this.isLevelStale = false;
  }

  private async runFixed(app: App, renderer: Renderer, frames: number): Promise<void> {
    renderer.resize(innerWidth, innerHeight);
    while (app.frameCount < frames && !app.hasQuit) await app.step(FIXED_STEP);
    const snapshot = takeSnapshot(app);
    await renderer.render(app.scene, { waitForResources: true });
    this.snapshot = snapshot;
  }

  private runFreely(app: App, renderer: Renderer, canvas: HTMLCanvasElement): void {
    let last = 0;
    const draw = (time: number): unknown => {
      const deltaTime = Math.min(time - last, LONGEST_STEP);
      last = time;
      return app.hasQuit ? this.loop?.dispose() : app.frame(deltaTime);
    };
    app.input.listenTo(canvas);
    this.loop = new FrameLoop(renderer, draw, { onError: (error) => this.report(error) });
  }
}

async function readManifest(): Promise<Manifest> {
  const response = await fetch('app.json', { cache: 'no-cache' });
  const manifest: Manifest = response.ok
    ? await response.json()
    : fail('not-found', `cannot read app.json: ${response.status}`);
  checkVersion('app.json', manifest.version, MANIFEST_VERSION);
  return manifest;
}

/** Runs the project of the page that `heddle run` serves, or `heddle export` writes. */
export async function runPage(): Promise<void> {
  const manifest = await readManifest().catch((error) => {
    (document.querySelector('output') as HTMLElement).textContent = messageOf(error);
    throw error;
  });
  const page = new Page(manifest);
  const turns = new Turns();
  const inTurn = (action: () => Promise<void>): Promise<void> =>
    turns.take(action).catch((error) => page.report(error));
  Reflect.set(globalThis, 'heddle', page);
  if (manifest.live) new EventSource('events').onmessage = ({ data }) => inTurn(() => page.update(JSON.parse(data)));
  await inTurn(() => page.start());
}
