import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { defineBus, Script, TickBus } from 'heddle/engine';
import { describe, expect, it } from 'vitest';
import { folderWith } from '../support/folders.js';
import { compile, headlessApp } from './support.js';

const Ping = defineBus('Ping');
const moduleOf = (type) => async () => ({ default: type });

/** One entity with a script component for each of `[module, class, properties]`. */
async function run(...scripts) {
  const { app, warnings } = await headlessApp();
  for (const [module, type] of scripts) await app.scripts.set(module, moduleOf(type));
  const components = Object.fromEntries(
    scripts.map(([module, , properties], at) => [at, { $type: 'script', module, properties }]),
  );
  const spawn = (await app.prefabs.load(compile({ level: { hero: { components } } }))).spawn();
  return { app, warnings, spawn };
}

const talking = (log, version) =>
  class extends Script {
    word = 'default';
    onActivate() {
      log.push(`+${version} ${this.word}`);
      this.connect(Ping, { ping: () => `${version} ${this.app.settings.getString('/Mood')}` });
    }
    onTick() {
      log.push(`tick ${version}`);
    }
    onDeactivate() {
      log.push(`-${version}`);
    }
  };

describe('a script', () => {
  it('shares an entity with others, has defaults and properties, and reaches buses and settings', async () => {
    const log = [];
    const { app, spawn } = await run(['a.ts', talking(log, 'a')], ['b.ts', talking(log, 'b'), { word: 'given' }]);
    app.settings.setString('/Mood', 'calm');
    expect(app.bus(Ping).broadcastResults('ping')).toEqual(['a calm', 'b calm']);
    await app.step(1);
    spawn.despawn();
    expect(log).toEqual(['+a default', '+b given', 'tick a', 'tick b', '-b', '-a']);
    expect([app.bus(Ping).hasHandlers(), app.bus(TickBus).hasHandlers()]).toEqual([false, false]);
  });

  const oops = () => {
    throw new Error('oops');
  };
  it.each([
    [
      'its constructor',
      class extends Script {
        field = oops();
      },
    ],
    [
      'onActivate',
      class extends Script {
        onActivate() {
          oops(this.connect(Ping, { ping: oops }));
        }
      },
    ],
    [
      'onTick',
      class extends Script {
        onTick = oops;
      },
    ],
    [
      'an async hook',
      class extends Script {
        async onTick() {
          oops();
        }
      },
    ],
    [
      'a handler',
      class extends Script {
        onActivate() {
          this.connect(Ping, { ping: oops });
        }
      },
    ],
  ])('that throws in %s is reported once and stopped, while the others go on', async (_, type) => {
    const log = [];
    const { app, warnings } = await run(['bad.ts', type], ['good.ts', talking(log, 'good')]);
    for (const _ of [1, 2]) {
      expect(app.bus(Ping).broadcast('ping')).toMatch(/^good/);
      await app.step(1);
    }
    expect(warnings).toEqual(['script "bad.ts" of entity "hero" in level was stopped: oops']);
    expect(log).toEqual(['+good default', 'tick good', 'tick good']);
  });

  it('is not started with a property that it lacks', async () => {
    const log = [];
    const { warnings } = await run(['a.ts', talking(log, 'a'), { wrod: 'x' }]);
    expect([log, warnings]).toEqual([[], [expect.stringContaining('it has no property "wrod"; it has word')]]);
  });

  it('reloads with its properties, leaves other scripts alone, and outlasts a version that does not load', async () => {
    const log = [];
    const { app, warnings } = await run(['a.ts', talking(log, 'old'), { word: 'given' }], ['b.ts', talking(log, 'b')]);
    log.length = 0;
    await app.scripts.set('a.ts', moduleOf(talking(log, 'new')));
    await app.scripts.set('a.ts', moduleOf({}));
    await app.step(1);
    expect(log).toEqual(['-old', '+new given', 'tick b', 'tick new']);
    expect(warnings).toEqual(['script "a.ts" did not load: its default export must be a class that extends Script']);
  });

  it('that was stopped starts again when it is reloaded', async () => {
    const log = [];
    const { app } = await run([
      'a.ts',
      class extends Script {
        onTick = oops;
      },
    ]);
    await app.step(1);
    await app.scripts.set('a.ts', moduleOf(talking(log, 'mended')));
    await app.step(1);
    expect(log).toEqual(['+mended default', 'tick mended']);
  });

  it('may have any names for its fields and methods, and connects nothing once it is deactivated', async () => {
    let script: Sentry;
    class Sentry extends Script {
      guard = 'gate';
      id = 0;
      cleanUps = 0;
      shutDown() {}
      connectToTicks() {}
      onTick() {
        script = this;
      }
    }
    const { app, warnings, spawn } = await run(['a.ts', Sentry, { guard: 'tower', id: 7 }]);
    await app.step(1);
    expect([script.guard, script.id, warnings]).toEqual(['tower', 7, []]);
    spawn.despawn();
    script.connect(Ping, { ping() {} });
    expect([app.bus(TickBus).hasHandlers(), app.bus(Ping).hasHandlers()]).toEqual([false, false]);
  });

  it('records frame times, and then has the app quit', async () => {
    const { app } = await headlessApp();
    const user = folderWith();
    app.settings.setString('/O3DE/Runtime/FilePaths/SourceProjectUserPath', user);
    const properties = { activate: true, delayCount: 1, captureCount: 2, profileName: 'Run' };
    app.createEntity().addComponent('script', { module: 'heddle/frame-time-recorder', properties }).entity.activate();
    while (!app.hasQuit && app.frameCount < 10) await app.step(1);
    expect(app.frameCount).toBe(4);
    const files = readdirSync(join(user, 'Scripts/PerformanceBenchmarks/Run'));
    expect(files).toEqual(['benchmark_metadata.json', 'cpu_frame1_time.json', 'cpu_frame2_time.json']);
  });
});
