import { createRenderer, type Renderer } from '../render/renderer.js';
import type { RendererOptions } from '../render/renderer-options.js';
import { type ErrorCode, HeddleError } from '../shared/errors.js';
import type { Case, Fault, GraphCase, SceneCase } from './cases.js';
import { scopesOf } from './graph-case.js';
import { isCheckpoint, type Results } from './graph-model.js';
import { GraphRig, GraphRun } from './graph-rig.js';
import type { Trouble } from './jobs/stress-jobs.js';
import { SceneRun } from './scene-case.js';

const PICTURE = { width: 24, height: 24, samples: 1, bloom: false } as const;
const WATCHDOG_MS = 150;
/** More than any cache of the frame graph keeps what is idle. Histories stay longest. */
const RESTING_FRAMES = 300;
const CODES: Record<Fault, ErrorCode> = {
  throw: 'job-failed',
  exit: 'worker-failed',
  hang: 'timeout',
  'device-lost': 'device-lost',
};

/** A renderer that runs cases, and holds it to what is promised under each fault. */
export class Subject {
  /** That were submitted. */
  frames = 0;
  /** That struck. */
  readonly faults: Record<Fault, number> = { throw: 0, exit: 0, hang: 0, 'device-lost': 0 };
  private rig: GraphRig | undefined;
  private readonly struck: Int32Array;

  private constructor(
    readonly renderer: Renderer,
    private readonly losses: readonly unknown[],
  ) {
    this.struck = renderer.runtime.jobs.heap.allocate(Int32Array, 2);
  }

  static async create(given: RendererOptions): Promise<Subject> {
    const losses: unknown[] = [];
    const options = { ...given, ...PICTURE, onDeviceLost: (error: HeddleError) => losses.push(error.code) };
    return new Subject(await createRenderer(options), losses);
  }

  run(subject: Case): Promise<Results> {
    this.renderer.configure(subject.options);
    return subject.kind === 'graph' ? this.runGraph(subject) : this.runScene(subject);
  }

  /** Runs empty frames until the caches have let go of the last case, so that what is held then can be compared. */
  async rest(): Promise<void> {
    for (let frame = 0; frame < RESTING_FRAMES; frame++) await this.renderer.runtime.frame(() => {});
  }

  private async runGraph(subject: GraphCase): Promise<Results> {
    const { runtime } = this.renderer;
    if (this.rig?.rhi !== runtime.rhi) this.rig = new GraphRig(runtime.rhi);
    await this.rig.ready;
    const run = new GraphRun(this.rig);
    const results: Results = new Map();
    try {
      for (let frame = 0; frame < subject.frames; frame++) {
        const scopes = scopesOf(subject.steps, frame);
        const draw = (trouble: Trouble | undefined): Promise<unknown> =>
          runtime.frame((graph) => run.declare(graph, scopes, frame, trouble));
        // A failed frame may have written to the imports, so the case starts again.
        if (!(await this.frame(subject, frame, draw))) return await this.runGraph({ ...subject, fault: undefined });
        if (isCheckpoint(frame + 1, subject.frames)) await run.readInto(results, frame + 1);
      }
      return results;
    } finally {
      run.dispose();
    }
  }

  private async runScene(subject: SceneCase): Promise<Results> {
    const { renderer } = this;
    const run = new SceneRun(renderer);
    const results: Results = new Map();
    try {
      for (let frame = 0; frame < subject.frames; frame++) {
        for (const step of subject.steps) if (step.frame === frame) run.edit(step);
        const draw = (trouble: Trouble | undefined): Promise<unknown> => {
          run.turn(frame >> 2, trouble);
          return renderer.render(run.scene);
        };
        // The scene itself must come through the fault.
        if (!(await this.frame(subject, frame, draw))) await this.frame({ ...subject, fault: undefined }, frame, draw);
        results.set(`frame ${frame}`, new Uint32Array((await renderer.readPixels()).data.buffer));
      }
      return results;
    } finally {
      run.dispose();
    }
  }

  /** False if a fault cost the frame. Throws if anything else did, or if the fault was not reported as promised. */
  private async frame(
    { fault, delayMs, mainThreadTakesJobs }: Case,
    frame: number,
    draw: (trouble: Trouble | undefined) => Promise<unknown>,
  ): Promise<boolean> {
    const { struck } = this;
    const { jobs } = this.renderer.runtime;
    const kind = fault?.frame === frame ? fault.kind : undefined;
    if (kind === 'device-lost') return this.loseDevice(draw(undefined));
    jobs.mainThreadTakesJobs = mainThreadTakesJobs && !kind;
    jobs.watchdogMs = kind === 'hang' ? WATCHDOG_MS : Infinity;
    struck[0] = 0;
    try {
      await draw(kind || delayMs ? { delayMs, fault: kind, struck } : undefined);
    } catch (error) {
      // On a busy machine the watchdog may also catch a job that is merely slow.
      const isExpected = kind && (struck[0] || kind === 'hang') && error instanceof HeddleError;
      if (!isExpected || error.code !== CODES[kind] || !error.message.includes('job "')) throw error;
      this.faults[kind]++;
      return false;
    }
    if (struck[0]) throw new Error(`the frame succeeded though a job was made to ${kind}`);
    this.frames++;
    return true;
  }

  private async loseDevice(frame: Promise<unknown>): Promise<false> {
    const [device] = this.renderer.runtime.rhi.devices;
    device.native.destroy();
    await frame.catch((error) => {
      if (error?.code !== CODES['device-lost']) throw error;
    });
    await device.lost;
    await this.renderer.recover();
    const expected = ++this.faults['device-lost'];
    if (this.losses.length !== expected) throw new Error(`${expected} lost devices gave ${this.losses.length} events`);
    return false;
  }
}
