import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { shownColors, type useBrowser } from './support.js';

const HEADERS = /Cross-Origin-Opener-Policy: same-origin.*Cross-Origin-Embedder-Policy: require-corp/;

export async function expectQuadrants(page: Page): Promise<void> {
  const colors = () => shownColors(page, [0.4, 0.4], [0.6, 0.4], [0.4, 0.6], [0.6, 0.6]);
  await expect.poll(colors, { timeout: 30_000 }).toEqual(['ff0000', '00ff00', '0000ff', 'ffff00']);
}

/** Draws the quadrants once, sees them on the page, and returns what the renderer says of its threads. */
async function drawQuadrants(page: Page) {
  const report = await page.evaluate(async () => {
    const { renderer, scene, report } = await createQuadrants({ canvas });
    await renderer.render(scene, { waitForResources: true });
    return report();
  });
  await expectQuadrants(page);
  return report;
}

function expectThreads(report): void {
  expect(report).toMatchObject({ mode: 'threaded', warnings: [] });
  expect(report.jobsOnWorkers).toBeGreaterThan(0);
}

const failureOf = (page: Page, worker?: string) =>
  page.evaluate(
    (worker) => heddle.createRenderer({ worker }).catch(({ code, message }) => `${code}: ${message}`),
    worker,
  );

export function testThreads({ open, cdn }: ReturnType<typeof useBrowser>): void {
  test("on an isolated page workers take the jobs, under a policy of worker-src 'self' too", async () => {
    const { page, problems } = await open('own-workers');
    expectThreads(await drawQuadrants(page));
    expect(page.workers().map((worker) => worker.url().split('/').at(-1))).toEqual(Array(2).fill('default-worker.js'));
    expect(problems).toEqual([]);
  });

  test('a page that is not isolated gets the same picture, and one warning that gives the headers', async () => {
    const { page, problems } = await open('plain');
    const reason = expect.stringMatching(HEADERS);
    expect(await drawQuadrants(page)).toEqual({ mode: 'inline', reason, jobsOnWorkers: 0, warnings: [reason] });
    expect([problems, page.workers()]).toEqual([[], []]);
  });

  test('so does one that has SharedArrayBuffer but throws at posting it', async () => {
    const before = () => {
      MessagePort.prototype.postMessage = Worker.prototype.postMessage = () => {
        throw new DOMException('it cannot be cloned', 'DataCloneError');
      };
    };
    const { page } = await open('isolated', { before });
    expect(await page.evaluate(() => typeof SharedArrayBuffer)).toBe('function');
    expect(await drawQuadrants(page)).toMatchObject({ mode: 'inline', reason: expect.stringMatching(HEADERS) });
  });

  test('workers take jobs where there is no Atomics.waitAsync and the device throws on shared views', async () => {
    const before = () => {
      delete Atomics.waitAsync;
      globalThis.refusals = 0;
      const { writeBuffer } = GPUQueue.prototype;
      GPUQueue.prototype.writeBuffer = function (buffer, offset, data, ...more) {
        if (data.buffer instanceof SharedArrayBuffer) throw new TypeError(`refusal ${++globalThis.refusals}`);
        return writeBuffer.call(this, buffer, offset, data, ...more);
      };
    };
    const { page, problems } = await open('isolated', { before });
    expectThreads(await drawQuadrants(page));
    expect([problems, await page.evaluate('refusals')]).toEqual([[], 1]);
  });

  test("with the headers on the page alone the default worker starts, and an app's own is refused by name", async () => {
    const { page } = await open('page-only');
    expectThreads(await drawQuadrants(page));
    const failure = await failureOf(page, '../../../dist/browser/default-worker.js');
    expect(failure).toMatch(/^worker-failed: a worker from \S+default-worker.js did not start/);
    expect(failure).toMatch(HEADERS);
  });

  test('the default worker starts when the package comes from another origin', async () => {
    const { page } = await open();
    await page.evaluate(
      `import('${cdn()}tests/browser/pages/quadrants.js').then((m) => Object.assign(window, m) && 0)`,
    );
    expectThreads(await drawQuadrants(page));
    expect(page.workers().every((worker) => worker.url().startsWith('blob:'))).toBe(true);
  });

  test('a policy that forbids workers is an error that says so', async () => {
    const { page } = await open('no-workers');
    expect(await failureOf(page)).toMatch(/^worker-failed: .*default-worker.js.*Content-Security-Policy/);
  });

  test('so is one that forbids WebAssembly', async () => {
    const { page } = await open('no-wasm');
    await expect(drawQuadrants(page)).rejects.toThrow("'wasm-unsafe-eval' in the script-src");
  });

  test('the whole renderer runs in a worker, with job workers of its own, and follows the size of the canvas', async () => {
    const { page, problems } = await open();
    await page.evaluate(() => {
      const worker = new Worker('render-worker.js', { type: 'module' });
      const offscreen = canvas.transferControlToOffscreen();
      worker.postMessage({ canvas: offscreen }, [offscreen]);
      worker.onmessage = ({ data }) => Object.assign(globalThis, { report: data });
      new heddle.CanvasSizeObserver(canvas, (width, height) => worker.postMessage({ width, height }));
    });
    await expectQuadrants(page);
    expectThreads(await page.evaluate('report'));

    await page.evaluate(() => Object.assign(canvas.style, { width: '120px', height: '40px' }) && 0);
    const row = () => shownColors(page, [0.2, 0.25], [0.4, 0.25], [0.6, 0.25], [0.8, 0.25]);
    await expect.poll(row, { timeout: 30_000 }).toEqual(['000000', 'ff0000', '00ff00', '000000']);
    expect(problems).toEqual([]);
  });

  test('where finished work is reported late, frames do not wait for each report, but stop when those are overdue', async () => {
    const before = () => {
      // The clock stands still unless the test moves it, and reports come when it says.
      Object.assign(globalThis, { now: 0, reports: [] });
      performance.now = () => now;
      GPUQueue.prototype.onSubmittedWorkDone = () => new Promise((resolve) => reports.push(resolve));
    };
    const { page } = await open('isolated', { before });
    const counts = await page.evaluate(async () => {
      const { renderer, scene } = await createQuadrants({ canvas, workers: 0, waitForResources: true });
      let frames = 0;
      new heddle.FrameLoop(renderer, async () => {
        await renderer.render(scene);
        frames++;
        now += 16;
      });
      const settled = async () => {
        for (let last = 0; frames === 0 || frames !== last; await ticks(10)) last = frames;
        return frames;
      };
      const unreported = await settled();
      for (const report of reports.splice(0)) report();
      return [unreported, await settled()];
    });
    // More than the six frames that 100 ms hold.
    expect(counts[0]).toBeGreaterThan(6);
    expect(counts[0]).toBeLessThan(16);
    expect(counts[1]).toBeGreaterThan(counts[0] + 6);
    await expectQuadrants(page);
  });

  test('a browser without WebGPU gets an error that says so', async () => {
    const { page } = await open('isolated', { before: () => delete Navigator.prototype.gpu });
    expect(await failureOf(page)).toMatch(/^no-gpu: this browser has no WebGPU; use a current/);
    await expect.poll(() => page.workers(), { timeout: 30_000 }).toEqual([]);
  });
}
