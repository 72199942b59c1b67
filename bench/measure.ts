import { JobTimes } from './profile.js';
import { Rehearsal } from './rehearsal.js';
import { type Samples, type Setup, STEP_SECONDS, type TrialFactory } from './trial.js';

const LEAST_FRAMES = 3;
/** Counts and pictures are taken at this time, so that all contenders' are of the same frame. No other frame is as late. */
const REFERENCE_TIME = 100;

function residentBytes(): number {
  globalThis.gc?.();
  return process.memoryUsage.rss();
}

/** Runs one round of one row, in the page or process that is its own. */
export async function measure(create: TrialFactory, setup: Setup): Promise<Samples> {
  const { host, frames, seconds, extra, count = 1 } = setup;
  const rehearsal = host === 'chromium' ? new Rehearsal() : { isOn: false };
  const weighs = extra === 'memory' && host === 'node';
  const bytesBefore = weighs ? residentBytes() : 0;
  const trial = await create(setup);
  let time = 0;
  const run = async (least: number, most: number, limit: number, afterEach?: (ms: number) => void) => {
    const [frameMs, gpuIdleMs]: number[][] = [[], []];
    const deadline = performance.now() + 1000 * limit;
    while (frameMs.length < least || (frameMs.length < most && performance.now() < deadline)) {
      time += STEP_SECONDS;
      const start = performance.now();
      await trial.frame(time);
      frameMs.push(performance.now() - start);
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
