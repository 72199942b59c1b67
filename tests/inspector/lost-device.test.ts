import { captureFrame, replayCapture, startTrace } from 'heddle/inspector';
import { expect, test } from 'vitest';
import { Previewer } from '../../src/inspector/preview/previewer.js';
import { play } from '../main/fixtures/jobs.js';
import { drawOnce, useBench } from '../main/support.js';

const bench = useBench({ capture: true });

function draw() {
  const pipeline = bench.paint('vec4f(0.0, 1.0, 0.0, 1.0)');
  return bench.scope({ target: bench.image() }, (scope) => {
    scope.useColorAttachment('target');
    scope.record(play, drawOnce(pipeline));
  });
}

test('a trace, a capture and a preview all follow the runtime to a new device', async () => {
  const { runtime } = bench;
  const tracing = startTrace(runtime);
  using previewer = new Previewer(runtime);
  const preview = () => previewer.take({ attachment: 'target', mipLevel: 0, layer: 0 });
  const [, before] = await Promise.all([preview(), draw()]);

  const pending = Promise.all([captureFrame(runtime), preview()]);
  const [lost] = runtime.rhi.devices;
  lost.native.destroy();
  await lost.lost;
  await runtime.recover();
  const after = await draw();
  const [file, { texels }] = await pending;

  expect([before.jobsByThread, after.jobsByThread]).toEqual([[1], [1]]);
  expect([...texels.values.slice(0, 4)]).toEqual([0, 1, 0, 1]);
  const { data } = await replayCapture(file, { device: runtime.rhi.devices[0].native });
  expect([...data.slice(0, 4)]).toEqual([0, 255, 0, 255]);
  const frames = (await tracing.stop()).traceEvents.filter(({ cat }) => cat === 'frame');
  expect(frames.map(({ name }) => name)).toEqual(['frame 1', 'frame 2']);
  expect([runtime.runner.probes, runtime.tools.size]).toEqual([[], 0]);
});
