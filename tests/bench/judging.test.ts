import { describe, expect, it } from 'vitest';
import { compareAll } from '../../bench/pictures.js';
import { mainShare, project } from '../../bench/profile.js';
import { drawChart } from '../../bench/report/chart.js';
import { mergeRuns, writeReport } from '../../bench/report/report.js';
import { judge } from '../../bench/report/targets.js';
import type { Result, Run } from '../../bench/results.js';
import { chooseRows, runRounds } from '../../bench/rounds.js';
import type { Samples, Setup } from '../../bench/trial.js';

function row(contender: string, medianMs: number, rest: Partial<Result> = {}): Result {
  const times = { medianMs, p99Ms: medianMs, gpuIdleMs: 100, spread: 0, frames: 3, rounds: 1, triangles: 12 };
  return { scene: 'swarm', host: 'chromium', contender, mode: 'plain', workers: 1, ...times, ...rest };
}
const runOf = (...results: Result[]): Run => ({ version: 1, machine: 'a <machine>', results, failures: [] });
const verdictOn = (claim: string, ...runs: Run[]) =>
  judge(mergeRuns(runs).results).find((verdict) => verdict.claim.includes(claim));

describe('the report', () => {
  const peers = [row('three', 20, { form: 'tuned' }), row('babylon', 9, { form: 'tuned' })];

  it('holds ours against the fastest peer of the form', () => {
    const against = { contender: 'babylon' };
    expect(verdictOn('tuned peer', runOf(row('heddle', 2), ...peers))).toMatchObject({
      value: 4.5,
      isHeld: true,
      against,
    });
    expect(verdictOn('tuned peer', runOf(row('heddle', 3), ...peers))).toMatchObject({ value: 3, isHeld: false });
  });

  it('turns the ratio over for an upper bound', () => {
    const run = runOf(row('heddle', 4), row('floor', 2));
    expect(verdictOn('two-thread floor', run)).toMatchObject({ value: 2, isHeld: false });
  });

  it('gives no verdict without the rows, or on a row that drew something else', () => {
    const wrong = row('heddle', 1, { picture: { overlap: 0.2, colorDifference: 0, isSame: false } });
    expect(verdictOn('tuned peer', runOf(row('heddle', 2)))?.isHeld).toBeUndefined();
    expect(verdictOn('tuned peer', runOf(wrong, ...peers))?.isHeld).toBeUndefined();
    expect(writeReport(mergeRuns([runOf(wrong)]))).toContain('ANOTHER PICTURE swarm in chromium: heddle');
  });

  it('takes a row from the last run that has it, and says that the ratio spans two', () => {
    const verdict = verdictOn('tuned peer', runOf(row('heddle', 3), ...peers), runOf(row('heddle', 1)));
    expect(verdict).toMatchObject({ value: 9, isAcrossRuns: true });
    expect(() => mergeRuns([runOf(), { ...runOf(), count: 5 }])).toThrow('differ in --count');
  });

  it('draws bars in proportion, and text as text', () => {
    const chart = drawChart([row('heddle', 2), ...peers], 'a <machine>') ?? '';
    expect(Array.from(chart.matchAll(/<rect x="250".*? width="(\d+)"/g), ([, width]) => Number(width))).toEqual([
      48, 216, 480,
    ]);
    expect(chart).not.toContain('<machine');
  });

  it('projects only the jobs that divide', () => {
    const profile = {
      mainMs: 1,
      jobs: [
        { id: 'cull', ms: 8, tasks: 8 },
        { id: 'sort', ms: 1, tasks: 1 },
      ],
    };
    expect([1, 4, 16].map((cores) => project(profile, cores))).toEqual([10, 4, 2.5]);
    expect(mainShare(profile)).toBe(0.1);
  });
});

describe('the comparison of pictures', () => {
  it('passes a slightly different shade, and flags other coverage, another colour and an empty picture', () => {
    const [red, nearRed, blue, clear] = [
      [200, 0, 0, 255],
      [190, 5, 5, 255],
      [0, 0, 200, 255],
      [0, 0, 0, 0],
    ];
    const pictures = [
      [red, clear],
      [nearRed, clear],
      [clear, red],
      [blue, clear],
      [clear, clear],
    ];
    const likenesses = compareAll(
      pictures.map((pixels) => ({ scene: 'swarm', mode: 'plain', picture: pixels.flat() })),
    );
    expect(likenesses.map((likeness) => likeness?.isSame)).toEqual([true, true, false, false, false]);
  });
});

describe('rounds', () => {
  const samples: Samples = { frameMs: [1], gpuIdleMs: [1], triangles: 0 };
  const setups = ['throws', 'hangs', 'works'].map((mode) => ({ mode }) as Setup);
  async function run({ mode }: Setup, signal: AbortSignal): Promise<Samples> {
    if (mode === 'throws') throw new Error('no device\nat somewhere');
    if (mode === 'hangs') await new Promise((_, reject) => signal.addEventListener('abort', reject));
    return samples;
  }

  it('go on past a row that fails and one that hangs', async () => {
    const outcomes = await runRounds(setups, run, { rounds: 2, seconds: 1000, rowSeconds: 0.02 }, () => {});
    expect(outcomes.map(({ rounds, error }) => [rounds.length, error])).toEqual([
      [0, 'no device'],
      [0, 'it took more than 0.02 s; see --timeout'],
      [2, undefined],
    ]);
  });

  it('run every row once with no time at all, and then the cheapest that fit', async () => {
    const [outcome] = await runRounds([setups[2]], run, { rounds: 3, seconds: -1, rowSeconds: 1 }, () => {});
    expect(outcome.rounds).toHaveLength(1);
    expect(
      chooseRows(
        [5, 30, 2, 4].map((seconds) => ({ seconds })),
        12,
      ).map(({ seconds }) => seconds),
    ).toEqual([5, 2, 4]);
  });
});
