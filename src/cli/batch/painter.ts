import type { Pixels } from '../../render/read-pixels.js';
import type { Renderer } from '../../render/renderer.js';
import { Model } from '../../render/scene/model.js';
import { fail, HeddleError, messageOf } from '../../shared/errors.js';
import { Turns } from '../../shared/turns.js';
import type { PictureFlags } from '../picture/picture-flags.js';
import { openStage, type Stage } from '../picture/stage.js';
import { startRenderer } from '../picture/start-renderer.js';
import { loadSubject, loadSurroundings, type Subject } from '../picture/subject.js';
import { printWarning } from '../terminal.js';
import type { Task } from './plan.js';

/** After these the renderer is not trusted with another picture. */
const BREAKDOWNS = ['device-lost', 'gpu-error', 'out-of-memory', 'worker-failed', 'timeout'];

/**
 * Draws pictures that share their flags on one renderer. Calls may overlap: models load while another is drawn. Frames of
 * one model that follow each other share its scene.
 */
export class Painter {
  private readonly turns = new Turns();
  private readonly pending = new Set<Promise<unknown>>();
  private renderer: Promise<Renderer> | undefined;
  private environment: Promise<Subject['environment']> | undefined;
  private loaded: { model?: string; subject: Promise<Subject> } | undefined;
  private shown: { subject: Subject; stage: Stage } | undefined;

  constructor(private readonly flags: PictureFlags) {}

  /** Fails if no picture at all can be drawn, for want of a GPU or of the environment. */
  async start(): Promise<void> {
    await Promise.all([this.openRenderer(), this.loadEnvironment()]);
  }

  draw(task: Task): Promise<Pixels> {
    const drawing = this.load(task.model).then((subject) => this.turns.take(() => this.drawInTurn(subject, task)));
    const settled = drawing.catch(() => {}).then(() => void this.pending.delete(settled));
    this.pending.add(settled);
    return drawing;
  }

  /** Waits for the pictures that are under way. */
  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.pending);
    await this.closeRenderer();
  }

  private openRenderer(): Promise<Renderer> {
    this.renderer ??= startRenderer(this.flags);
    return this.renderer;
  }

  private async closeRenderer(): Promise<void> {
    const { renderer } = this;
    this.renderer = this.shown = undefined;
    await (await renderer?.catch(() => undefined))?.dispose();
  }

  private loadEnvironment(): Promise<Subject['environment']> {
    this.environment ??= loadSurroundings(this.flags).catch((error) => {
      this.environment = undefined;
      throw error;
    });
    return this.environment;
  }

  private load(model: string | undefined): Promise<Subject> {
    if (this.loaded && this.loaded.model === model) return this.loaded.subject;
    const loaded = { model, subject: loadSubject(model, this.flags, printWarning, this.loadEnvironment()) };
    this.loaded = loaded;
    // A job that is tried again must read the file again.
    loaded.subject.catch(() => {
      if (this.loaded === loaded) this.loaded = undefined;
    });
    return loaded.subject;
  }

  private async drawInTurn(subject: Subject, { frame }: Task): Promise<Pixels> {
    try {
      if (this.shown?.subject !== subject) {
        this.shown?.stage.dispose();
        this.shown = undefined;
        const stage = await openStage(await this.openRenderer(), subject, this.flags, frame !== undefined);
        this.shown = { subject, stage };
      }
      return await this.shown.stage.draw(frame);
    } catch (error) {
      const code = error instanceof HeddleError ? error.code : 'gpu-error';
      if (code === 'no-gpu' || BREAKDOWNS.includes(code)) await this.closeRenderer();
      const message = messageOf(error);
      // The model's name, unlike its URL, has no password or query.
      const name = subject.content instanceof Model ? subject.content.name : '';
      return fail(code, message.includes(name) ? message : `${name}: ${message}`, error);
    }
  }
}
