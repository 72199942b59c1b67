import { afterEach, describe, expect, test, vi } from 'vitest';
import { alias } from '../../src/main/compiler/alias.js';
import { order } from '../../src/main/compiler/order.js';
import { Submitter } from '../../src/main/execution/submitter.js';
import { inOrder } from '../../src/render/drawing/jobs/radix-sort.js';
import { StreamBundle } from '../../src/rhi/streams/stream-bundle.js';
import { caseOf, parseSelection, type Selection } from '../../src/stress/cases.js';
import { runStress } from '../../src/stress/stress.js';
import { CLI_WORKER, heddle } from '../cli/support.js';

vi.mock('../../src/main/compiler/alias.js', { spy: true });
vi.mock('../../src/main/compiler/order.js', { spy: true });
vi.mock('../../src/render/drawing/jobs/radix-sort.js', { spy: true });

function mend(): void {
  vi.restoreAllMocks();
  vi.resetAllMocks();
}

afterEach(mend);

const SEED = 1;
const stress = (only: Selection) => runStress({ seed: SEED, seconds: 0, workers: 1, worker: CLI_WORKER, only });

/** The first case of the seed that the filter takes. */
function find(filter): number {
  for (let index = 0; ; index++) if (filter(caseOf(SEED, { index }))) return index;
}

const isShortGraph = ({ kind, frames, delayMs, steps }) =>
  kind === 'graph' && frames < 9 && delayMs === 0 && steps.every(({ items }) => items <= 20);

/** Tries the seed's short graphs that the filter takes, since not every graph gives a fault the chance to show. */
async function expectMismatch(filter) {
  for (let index = 0; index < 200; index++) {
    const subject = caseOf(SEED, { index });
    const mismatch = isShortGraph(subject) && filter(subject) && (await stress({ index })).mismatch;
    if (!mismatch) continue;
    mend();
    expect((await stress(parseSelection(mismatch.case))).mismatches).toBe(0);
    return;
  }
  throw new Error('no case showed the fault');
}

describe('the tester reports', () => {
  test('a dropped dependency, shrinks the case, and names one that fails again but not once it is mended', async () => {
    const real = await vi.importActual('../../src/main/compiler/order.js');
    vi.mocked(order).mockImplementation((graph, cells) => {
      const ofUse = cells.ofUse.map((uses, scope) =>
        uses.map((touched, use) => (graph.scopes[scope].uses[use].access === 'read' ? [] : touched)),
      );
      return real.order(graph, { ...cells, ofUse });
    });
    const index = find(
      (it) => isShortGraph(it) && it.steps.length === 5 && it.steps[3].isLate && it.steps[3].items > 0,
    );
    const { mismatches, mismatch } = await stress({ index });
    expect([mismatches, mismatch.frames]).toEqual([1, 1]);
    expect(mismatch.steps.length).toBeLessThan(4);
    expect((await stress(parseSelection(mismatch.case))).mismatch.problem).toBe(mismatch.problem);
    mend();
    expect((await stress(parseSelection(mismatch.case))).mismatches).toBe(0);
  });

  test('early aliasing', async () => {
    const real = await vi.importActual('../../src/main/compiler/alias.js');
    vi.mocked(alias).mockImplementation((graph, lifetimes, isEnabled) => {
      const cut = lifetimes.map((span) => span && { ...span, last: span.first });
      return real.alias(graph, cut, isEnabled);
    });
    await expectMismatch(({ options, steps }) => options.aliasing && steps.length > 7);
  });

  test('groups that are submitted out of order', async () => {
    const { endGroup } = Submitter.prototype;
    let held = [];
    vi.spyOn(Submitter.prototype, 'endGroup').mockImplementation(function (end) {
      const { queue } = this.services.rhi.devices[0];
      queue.submit = (buffers) => held.unshift(...buffers);
      endGroup.call(this, end);
      Reflect.deleteProperty(queue, 'submit');
      if (end < this.graph.scopes.length) return;
      queue.submit(held);
      held = [];
    });
    const index = find(
      (it) => isShortGraph(it) && it.options.partition.commandListCostThresholdMin < 3 && it.steps.length === 4,
    );
    expect((await stress({ index })).mismatch.problem).toMatch(/^word \d+ of /);
  });

  test('a stale bundle', async () => {
    const { close } = StreamBundle.prototype;
    vi.spyOn(StreamBundle.prototype, 'close').mockImplementation(function (target) {
      close.call(this, target, true);
    });
    await expectMismatch(({ options, frames }) => options.bundles && frames > 5);
  });

  test('an unstable sort', async () => {
    let turn = 0;
    vi.mocked(inOrder).mockImplementation((indices, count) => {
      turn += count > 1 ? 1 : 0;
      for (let at = 0; at < count; at++) indices[at] = (at + Math.floor(turn * 0.618 * count)) % count;
      return indices;
    });
    const index = find(({ kind, mainThreadTakesJobs }) => kind === 'scene' && mainThreadTakesJobs);
    const { mismatch } = await stress({ index, cut: { steps: [1], frames: 1, items: 1 } });
    expect(mismatch.problem).toMatch(/of frame 0 .* but a plain serial run gives/);
  });
});

describe('heddle stress', () => {
  test.each(['hang', 'device-lost'])('survives the fault %s, and says so in JSON', async (kind) => {
    const index = find((it) => isShortGraph(it) && it.fault?.kind === kind && it.steps.length < 6);
    const words = `stress --seed ${SEED} --seconds 0 --workers 2 --faults --json -q --case ${index}`.split(' ');
    const { code, stdout, stderr } = await heddle(undefined, ...words);
    expect(stderr).toBe('');
    const report = JSON.parse(stdout);
    expect(report).toMatchObject({ mismatches: 0, faults: 1, faultsByKind: { [kind]: 1 }, workers: 2 });
    // At rest it holds the picture, and the tester's three pipelines, buffer and image, but nothing of the case.
    expect(report.memory).toMatchObject([{ frames: report.frames, handles: 6 }]);
    for (const value of Object.values(report.memory[0])) expect(value).toBeGreaterThan(0);
    expect([code, report.frames >= caseOf(SEED, { index }).frames]).toEqual([0, true]);
  });

  test('refuses a case of no frames, which could not fail', async () => {
    expect(await heddle(undefined, 'stress', '--case', '3:0:0:1')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/names no case/),
    });
  });
});
