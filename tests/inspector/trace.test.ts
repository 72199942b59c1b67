import { Fence } from 'heddle/graph';
import { openInspector, startTrace } from 'heddle/inspector';
import { expect, test, vi } from 'vitest';
import { toChromeTrace } from '../../src/main/trace/chrome-trace.js';
import { drawItems } from '../main/fixtures/jobs.js';
import { importAll, useBench } from '../main/support.js';
import { codeOf, failure } from '../support/errors.js';

const bench = useBench({ workers: 2, mainThreadTakesJobs: false });

const spansOf = ({ traceEvents }, kind) => traceEvents.filter(({ ph, cat }) => ph === 'X' && (!kind || cat === kind));
const namesOf = (trace, kind) => spansOf(trace, kind).map(({ name }) => name);
const laneOf = ({ traceEvents }, span) =>
  traceEvents.find(({ name, tid }) => name === 'thread_name' && tid === span.tid).args.name;

function drawDots(data = {}, more = (_scope) => {}) {
  const [target, dots] = [bench.image({ width: 8, height: 8 }), bench.dots()];
  return bench.frame((graph) => {
    importAll(graph, { target });
    graph.addScope('dots', (scope) => {
      scope.useColorAttachment('target');
      scope.setEstimatedItemCount(900);
      scope.record(drawItems, { pipeline: dots.handle, ...data });
      more(scope);
    });
  });
}

test('a trace has each job on the lane of its thread, and the groups, waits, replay and GPU time', async () => {
  const tracing = startTrace(bench.runtime);
  const statistics = await drawDots({ firstSleepsMs: 20 });
  const trace = JSON.parse(JSON.stringify(await tracing.stop()));

  const jobs = spansOf(trace, 'job');
  const counts = ['main thread', 'worker 1', 'worker 2'].map(
    (lane) => jobs.filter((job) => laneOf(trace, job) === lane).length,
  );
  expect(counts).toEqual(statistics.jobsByThread);
  expect(jobs.map(({ name, args }) => `${name}: ${args.detail}`).sort()).toEqual(
    ['0 to 224', '225 to 449', '450 to 674', '675 to 899'].map((items) => `record dots: items ${items}`),
  );
  expect(jobs.find(({ args }) => args.detail === 'items 0 to 224').dur).toBeGreaterThan(19_000);
  expect(namesOf(trace, 'stage')).toEqual(['declare', 'compile', 'execute']);
  expect(namesOf(trace, 'replay')).toEqual(new Array(4).fill('replay dots'));
  expect(namesOf(trace, 'submit')).toHaveLength(statistics.submits);
  expect(namesOf(trace, 'wait')).toContain('wait for workers');
  expect(spansOf(trace, 'group')).toMatchObject([{ name: 'group 0', args: { detail: 'dots' } }]);
  const { timestamps } = bench.rhi.devices[0].capabilities;
  expect(spansOf(trace, 'gpu').map((span) => `${laneOf(trace, span)} ${span.name}`)).toEqual(
    timestamps ? ['GPU 0 dots'] : [],
  );
  expect(trace.traceEvents.find(({ name }) => name === 'draws')).toMatchObject({ ph: 'C', args: { value: 900 } });

  // The threads share a clock.
  const [frame] = spansOf(trace, 'frame');
  for (const { ts } of jobs) expect(ts > frame.ts - 1000 && ts < frame.ts + frame.dur).toBe(true);
});

test('a wait for a fence shows, and a frame that fails leaves the next one whole', async () => {
  const tracing = startTrace(bench.runtime, { gpuTiming: false });
  await failure(drawDots({ throwAt: 3 }));
  const fence = new Fence(bench.rhi);
  setTimeout(() => fence.signalOnCpu(), 200);
  await drawDots({}, (scope) => scope.waitFence(fence));
  const trace = await tracing.stop();
  expect(namesOf(trace, 'frame')).toEqual(['no picture', 'frame 1']);
  expect(namesOf(trace, 'wait')).toContain('wait for fence');
  expect(namesOf(trace, 'gpu')).toEqual([]);
});

test('traces may overlap, and once the last has stopped a frame is as it was before', async () => {
  const clockReads = async () => {
    const target = bench.image();
    using now = vi.spyOn(performance, 'now');
    const { gpuTimes } = await bench.scope({ target }, (scope) => scope.useColorAttachment('target'));
    expect(gpuTimes).toBeUndefined();
    return now.mock.calls.length;
  };
  const untraced = await clockReads();
  const outer = startTrace(bench.runtime);
  await drawDots();
  const inner = startTrace(bench.runtime);
  await drawDots();
  expect(namesOf(await inner.stop(), 'frame')).toEqual(['frame 2']);
  await drawDots();
  expect(namesOf(await outer.stop(), 'frame')).toEqual(['frame 1', 'frame 2', 'frame 3']);
  expect(await outer.stop()).toEqual(await outer.stop());

  expect(await clockReads()).toBe(untraced);
  expect([bench.runtime.jobs.tracer, bench.runtime.runner.probes]).toEqual([undefined, []]);
});

test('a long trace keeps its latest frames, and says how many it dropped', async () => {
  const tracing = startTrace(bench.runtime, { maxSpans: 9, gpuTiming: false });
  for (let frame = 0; frame < 5; frame++) await bench.frame(() => {});
  const trace = await tracing.stop();
  expect(namesOf(trace, 'frame')).toEqual(['frame 4', 'frame 5']);
  expect(trace.otherData).toEqual({ version: 1, droppedFrames: 3 });
  expect(codeOf(() => startTrace(bench.runtime, { maxSpans: 0 }))).toBe('invalid-argument');
});

test('the spans of a lane nest, as the format demands', () => {
  const span = (kind, start, end) => ({ kind, name: kind, lane: 0, start, end });
  const spans = [
    span('wait', 1, 4),
    span('stage', 0, 3),
    span('group', 0, 2),
    span('group', 1, 3),
    span('group', 2, 3),
  ];
  const trace = toChromeTrace([{ spans }] as never, 0);
  expect(spansOf(trace, 'wait')).toMatchObject([{ ts: 1000, dur: 2000 }]);
  expect(spansOf(trace, 'group').map(({ tid, ts, dur }) => [tid, ts, dur])).toEqual([
    [2000, 0, 2000],
    [2000, 2000, 1000],
    [2001, 1000, 2000],
  ]);
});

test('without a page the inspector says what to use', async () => {
  expect((await failure(() => openInspector(bench.runtime))).message).toMatch(/needs a page.*startTrace/);
});
