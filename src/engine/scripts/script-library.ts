import { fail, messageOf, type WarningHandler } from '../../shared/errors.js';
import { FrameTimeScript } from './frame-time-script.js';
import { Script, type ScriptClass, type ScriptImporter } from './script.js';
import type { ScriptComponent } from './script-component.js';

/** An app's scripts, by the paths that prefabs use. Main thread only. */
export class ScriptLibrary {
  /** @internal The active ones. */
  readonly users = new Set<ScriptComponent>();
  private readonly importers = new Map<string, ScriptImporter>();
  /** Undefined for a module that failed to load. */
  private readonly classes = new Map<string, ScriptClass | undefined>([
    ['heddle/frame-time-recorder', FrameTimeScript],
  ]);

  /** @internal */
  constructor(private readonly onWarning: WarningHandler) {}

  /**
   * Adds a script, or replaces one: its instances are then deactivated and made again from the new module. If that does
   * not load, it is reported and they go on as they are.
   */
  async set(path: string, importer: ScriptImporter): Promise<void> {
    this.importers.set(path, importer);
    if (!this.classes.has(path)) return;
    const type = await this.import(path, importer);
    if (!type || this.importers.get(path) !== importer) return;
    this.classes.set(path, type);
    for (const user of [...this.users]) if (user.module === path && this.users.has(user)) user.restart();
  }

  /** Prefabs load their scripts themselves. Call it before activating a script component that was added in code. */
  async load(path: string): Promise<void> {
    if (this.classes.has(path)) return;
    const importer = this.importers.get(path) ?? fail('not-found', `there is no script "${path}"`);
    this.classes.set(path, await this.import(path, importer));
  }

  /** @internal */
  classOf(path: string): ScriptClass | undefined {
    if (this.classes.has(path)) return this.classes.get(path);
    return fail('not-found', `the script "${path}" is not loaded; await app.scripts.load first`);
  }

  private async import(path: string, importer: ScriptImporter): Promise<ScriptClass | undefined> {
    try {
      const type = (await importer()).default;
      if (typeof type === 'function' && type.prototype instanceof Script) return type as ScriptClass;
      return fail('invalid-file', 'its default export must be a class that extends Script');
    } catch (error) {
      this.onWarning(`script "${path}" did not load: ${messageOf(error)}`);
      return undefined;
    }
  }
}
