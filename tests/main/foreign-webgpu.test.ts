import { BufferUsage, ImageUsage } from 'heddle/graph';
import { describe, expect, test } from 'vitest';
import { play } from './fixtures/jobs.js';
import { clears, GREEN, importAll, pixelOf, RED, useBench, wordsOf } from './support.js';

const bench = useBench();

describe('sharing a frame with other WebGPU code', () => {
  test("the caller's own texture and buffer are imported, and stay the caller's", async () => {
    const { native, queue } = bench.rhi.devices[0];
    const texture = native.createTexture({
      size: [1, 1],
      format: 'rgba8unorm',
      usage: ImageUsage.RENDER_ATTACHMENT | ImageUsage.COPY_SRC,
    });
    const buffer = native.createBuffer({ size: 4, usage: BufferUsage.COPY_SRC | BufferUsage.COPY_DST });
    const handles = new Set();
    for (const color of [
      [0, 1, 0, 1],
      [1, 0, 0, 1],
    ]) {
      await bench.frame((graph) => {
        graph.addScope('fill', clears(graph.attachments.importImage('theirs', texture), color));
        graph.addScope('read', (scope) => {
          scope.useCopyAttachment('theirs');
          scope.useCopyAttachment(graph.attachments.importBuffer('bytes', buffer), { access: 'write' });
          scope.record(play, (resources) => {
            handles.add(resources.image('theirs').handle);
            return {
              each: [
                [
                  'copyTextureToBuffer',
                  { texture: resources.image('theirs').handle },
                  { buffer: resources.buffer('bytes').handle },
                  [1, 1],
                ],
              ],
            };
          });
        });
      });
    }
    expect(handles.size).toBe(1);
    for (let frame = 0; frame < 50; frame++) await bench.frame(() => {});
    expect(() => bench.rhi.handles.get([...handles][0], 'image')).toThrow(/stale/);

    const out = bench.buffer(4);
    const encoder = native.createCommandEncoder();
    encoder.copyBufferToBuffer(buffer, 0, out.native, 0, 4);
    queue.submit([encoder.finish()]);
    expect([...(await out.read())]).toEqual(RED);
  });

  test('a callback scope gets the real encoder and pass, in its turn', async () => {
    const [out, words, green] = [bench.image(), bench.buffer([1, 2]), bench.paint('vec4f(0, 1, 0, 1)')];
    const add = bench.kernel('words[0] += 5u; words[1] += 5u;');
    const statistics = await bench.frame((graph) => {
      importAll(graph, { out, words });
      graph.addScope('draw', (scope) => {
        scope.useColorAttachment('out', { clear: [1, 0, 0, 1] });
        scope.setEstimatedItemCount(10_000);
        scope.recordOnMainThread(({ pass }) => {
          pass.setScissorRect(0, 0, 1, 1);
          pass.setPipeline(green.nativeOn(0));
          pass.draw(3);
        });
      });
      graph.addScope('add', add.scope('words'));
      graph.addScope('wipe', (scope) => {
        scope.useCopyAttachment('words', { access: 'write' });
        scope.recordOnMainThread(({ encoder, pass, resources }) => {
          expect(pass).toBeUndefined();
          encoder.clearBuffer(resources.buffer('words').native, 0, 4);
        });
      });
      graph.addScope('add again', add.scope('words'));
    });
    expect([await pixelOf(out), await pixelOf(out, 1), await wordsOf(words)]).toEqual([GREEN, RED, [5, 12]]);
    expect(statistics.contexts).toBe(4);
  });
});
