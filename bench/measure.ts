import { JobTimes } from './profile.js';
import { Rehearsal } from './rehearsal.js';
import { type Host, type Samples, type Setup, STEP_SECONDS, type TrialFactory } from './trial.js';

const LEAST_FRAMES = 3;
const IDLE_MS = 1000;
/** Counts and pictures are taken at this time, so that all contenders' are of the same frame. No other frame is as late. */
const REFERENCE_TIME = 100;

function residentBytes(): number {
  globalThis.gc?.();
  return process.memoryUsage.rss();
}

/** Notes when `queue.submit` last returned, for whichever contender calls it. */
async function watchSubmits(host: Host): Promise<{ lastTime: number }> {
  const { prototype } = host === 'node' ? Reflect.get((await import('webgpu')).globals, 'GPUQueue') : GPUQueue;
  const { submit } = prototype;
  const submits = { lastTime: 0 };
  prototype.submit = function (this: GPUQueue, commandBuffers: GPUCommandBuffer[]): void {
    submit.call(this, commandBuffers);
    submits.lastTime = performance.now();
  };
  return submits;
}

/** The share of one core that the whole process uses while nothing is drawn. */
async function idleLoad(): Promise<number> {
  await new Promise((resolve) => setTimeout(resolve, IDLE_MS));
  const before = process.cpuUsage();
  await new Promise((resolve) => setTimeout(resolve, IDLE_MS));
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 / IDLE_MS;
}

/** Runs one round of one row, in the page or process that is its own. */
export async function measure(create: TrialFactory, setup: Setup): Promise<Samples> {
  const { host, frames, seconds, extra, count = 1 } = setup;
  const rehearsal = host === 'chromium' ? new Rehearsal() : { isOn: false };
  const weighs = extra === 'memory' && host === 'node';
  const bytesBefore = weighs ? residentBytes() : 0;
  const submits = await watchSubmits(host);
  const trial = await create(setup);
  let time = 0;
  const run = async (least: number, most: number, limit: number, afterEach?: (ms: number) => void) => {
    const [frameMs, gpuIdleMs]: number[][] = [[], []];
    const deadline = performance.now() + 1000 * limit;
    while (frameMs.length < least || (frameMs.length < most && performance.now() < deadline)) {
      time += STEP_SECONDS;
      const start = performance.now();
      await trial.frame(time);
      // Some scenes submit nothing.
      frameMs.push((submits.lastTime > start ? submits.lastTime : performance.now()) - start);
      await trial.idle();
      gpuIdleMs.push(performance.now() - start);
      afterEach?.(frameMs[frameMs.length - 1]);
    }
    return { frameMs, gpuIdleMs };
  };

  // The first frame is real, since what is drawn only once is drawn in it.
  await run(1, 1, 0);
  rehearsal.isOn = true;
  await run(LEAST_FRAMES, 10 * frames, seconds);
  rehearsal.isOn = false;
  await run(1, 10, seconds / 10);
  const samples: Samples = { ...(await run(LEAST_FRAMES, frames, seconds)), triangles: 0 };

  if (extra === 'profile' && trial.jobs) {
    const times = new JobTimes(trial.jobs);
    await run(LEAST_FRAMES, frames, seconds / 2, (ms) => times.endFrame(ms));
    samples.profile = times.finish();
  }
  if (extra === 'idle' && host === 'node') samples.idleLoad = await idleLoad();
  trial.beginCounting?.();
  await trial.frame(REFERENCE_TIME);
  await trial.idle();
  Object.assign(samples, await trial.counts());
  // Node's null back end draws nothing.
  if (host === 'chromium' && trial.picture) samples.picture = Array.from(await trial.picture());
  if (weighs) {
    const bytesPerObject = Math.round((residentBytes() - bytesBefore) / count);
    samples.memory = { peakBytes: 1024 * process.resourceUsage().maxRSS, bytesPerObject };
  }
  await trial.dispose?.();
  return samples;
}
