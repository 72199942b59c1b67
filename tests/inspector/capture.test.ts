import { readFileSync } from 'node:fs';
import { ImageUsage, QueryPool, StreamingImagePool } from 'heddle/graph';
import { captureFrame, replayCapture } from 'heddle/inspector';
import { describe, expect, test } from 'vitest';
import { readCapture } from '../../src/main/capture/read-capture.js';
import { COMMAND_NAMES } from '../../src/shared/commands/command-table.js';
import { decodeStream } from '../../src/shared/commands/decode.js';
import { drawItems, play } from '../main/fixtures/jobs.js';
import { Bench, drawOnce, importAll, SMALL, useBench } from '../main/support.js';
import { failure } from '../support/errors.js';
import { captured, EVERY_COMMAND, everyCommand, pixelsOf } from './support.js';

const bench = useBench({ capture: true, checkGpuErrors: true, workers: 1 });
const replay = (file, options = {}) => replayCapture(file, { device: bench.rhi.devices[0].native, ...options });

async function expectSameBytes(target, declare) {
  const file = await captured(bench, declare);
  const drawn = await target.read();
  expect(drawn.some(Boolean)).toBe(true);
  // A picture's alpha is not multiplied in, and the target's may be.
  expect(drawn.filter((_, at) => at % 4 === 3).every((alpha) => alpha === 255)).toBe(true);
  expect((await replay(file)).data).toEqual(drawn);
  return readCapture(file, 'file').manifest;
}

function commandsIn(file) {
  const capture = readCapture(file, 'file');
  const lists = capture.manifest.scopes.flatMap(({ lists }) => lists);
  return lists.flatMap(({ commands }) => decodeStream(capture.wordsAt(commands)).map(({ name }) => name));
}

describe('a replay', () => {
  test('repeats every kind of command, from and on devices with and without optional features', async () => {
    const plain = await Bench.create({ capture: true, optionalFeatures: false, checkGpuErrors: true });
    await using _ = plain.runtime;
    const names = new Set<string>(
      bench.rhi.devices[0].capabilities.rootConstants === 'uniform' ? ['setImmediates'] : [],
    );
    for (const source of [bench, plain]) {
      const { target, declare } = everyCommand(source);
      const file = await captured(source, declare);
      expect(pixelsOf({ data: await target.read() })).toEqual(EVERY_COMMAND);
      for (const optionalFeatures of [true, false]) {
        expect(pixelsOf(await replay(file, { optionalFeatures }))).toEqual(EVERY_COMMAND);
      }
      for (const name of commandsIn(file)) names.add(name);
    }
    expect(names).toEqual(new Set(COMMAND_NAMES));
  });

  test('reads a file that version 1 wrote', async () => {
    const pixels = await replay(readFileSync(new URL('./fixtures/version-1.heddle', import.meta.url)));
    expect(pixelsOf(pixels)).toEqual(EVERY_COMMAND);
  });

  test('starts each context of a split scope from empty state, also when the app drew from bundles', async () => {
    const [target, dots] = [bench.image({ width: 8, height: 8 }), bench.dots()];
    const declare = (graph) => {
      importAll(graph, { target });
      graph.addScope('dots', (scope) => {
        scope.useColorAttachment('target', { clear: [0, 0, 0, 1] });
        scope.setEstimatedItemCount(1000);
        const finish = [['setScissorRect', 0, 0, 1, 1]];
        scope.record(play, { setup: [['setPipeline', dots.handle]], each: [['draw', 3, 1, 0, 'item']], finish });
      });
      graph.addScope('bundled', (scope) => {
        scope.useColorAttachment('target');
        scope.setEstimatedItemCount(40);
        scope.record(drawItems, { pipeline: dots.handle });
      });
      graph.addScope('opaque', opaque);
    };
    const black = bench.paint('vec4f(0.0, 0.0, 0.0, 1.0)', { blend: { color: { dstFactor: 'one' }, alpha: {} } });
    const opaque = (scope) => {
      scope.useColorAttachment('target');
      scope.record(play, drawOnce(black));
    };
    for (let frame = 0; frame < 4; frame++) await bench.frame(declare);
    expect((await bench.frame(declare)).bundleHits).toBeGreaterThan(0);
    const { scopes } = await expectSameBytes(target, declare);
    expect(scopes[0].lists).toHaveLength(5);
  });

  test('tells apart transients that shared memory and a bind group, and returns any of them', async () => {
    const [target, add] = [bench.image(), bench.effect('texel + vec4f(0.2, 0.0, 0.0, 0.0)')];
    const declare = (graph) => {
      importAll(graph, { target });
      for (const id of 'abcd') graph.attachments.createTransientImage(id, SMALL);
      graph.addScope('a', (scope) => scope.useColorAttachment('a', { clear: [0, 0, 1, 1] }));
      for (const [from, to] of ['ab', 'bc', 'cd', ['d', 'target']]) graph.addScope(to, add(from, to));
    };
    const { attachments } = await expectSameBytes(target, declare);
    expect(attachments.map(({ slot }) => slot)).toEqual([0, 1, 0, 1, undefined]);
    const file = await captured(bench, declare);
    expect(pixelsOf(await replay(file, { attachment: 'b' }))[0]).toBe('51,0,255,255');
    expect((await failure(replay(file, { attachment: 'e' }))).message).toMatch(/no image "e".*a, b, c, d, target/);
  });

  test('starts from what a history, and a target that is drawn over, held before the frame', async () => {
    const target = bench.image();
    const add = bench.effect('vec4f(texel.r + 0.2, 0.0, 0.0, 1.0)');
    const green = bench.paint('vec4f(0.0, 0.2, 0.0, 1.0)', { blend: { color: { dstFactor: 'one' }, alpha: {} } });
    const declare = (graph) => {
      importAll(graph, { target });
      const { current, previous } = graph.attachments.createHistoryImage('past', SMALL);
      graph.addScope('past', add(previous, current));
      graph.addScope('over', (scope) => {
        scope.useColorAttachment('target');
        scope.record(play, drawOnce(green));
      });
    };
    for (let frame = 0; frame < 2; frame++) await bench.frame(declare);
    const file = await captured(bench, declare);
    expect(pixelsOf(await replay(file))[0]).toBe('0,153,0,255');
    expect(pixelsOf(await replay(file, { attachment: 'past' }))[0]).toBe('153,0,0,255');
  });

  test.each(['depth32float', 'depth16unorm'])('restores a layer of an imported %s image', async (format) => {
    const [target, depth] = [bench.image(), bench.image({ format, arraySize: 2 })];
    const view = { dimension: '2d', baseArrayLayer: 1 };
    await bench.scope({ depth }, (scope) => scope.useDepthStencilAttachment('depth', { clear: 0.4, view }));
    const show = bench.effect('vec4f(texel.r, 0.0, 0.0, 1.0)');
    await expectSameBytes(target, (graph) => {
      importAll(graph, { target, depth });
      graph.addScope('show', show('depth', 'target', { view }));
    });
    expect((await target.read())[0]).toBe(102);
  });

  test('samples a streamed image at the levels that were resident', async () => {
    const tail = [new Uint8Array(64).fill(255).fill(77, 0, 3), new Uint8Array(16), new Uint8Array(4)];
    const streamed = new StreamingImagePool(bench.rhi).createImage(
      { ...SMALL, width: 8, height: 8, mipLevels: 4 },
      tail,
    );
    const [target, show] = [bench.image(), bench.effect('texel')];
    await expectSameBytes(target, (graph) => {
      importAll(graph, { target, streamed });
      graph.addScope('show', show('streamed', 'target'));
    });
  });

  test('gives a float picture as sRGB', async () => {
    const target = bench.image({ format: 'rgba16float' });
    const file = await captured(bench, (graph) => {
      importAll(graph, { target });
      graph.addScope('clear', (scope) => scope.useColorAttachment('target', { clear: [0.5, 2, 0, 1] }));
    });
    expect(pixelsOf(await replay(file))[0]).toBe('188,255,0,255');
  });
});

describe('a capture', () => {
  const clear = (scope) => scope.useColorAttachment('target', { clear: [1, 0, 0, 1] });

  /** The frame must still be drawn. */
  async function refusal(imports, declareScope) {
    const target = bench.image();
    const refused = failure(captureFrame(bench.runtime));
    await bench.frame((graph) => {
      importAll(graph, { target, ...imports });
      graph.addScope('first', clear);
      graph.addScope('second', declareScope);
    });
    expect([...(await target.read()).slice(0, 4)]).toEqual([255, 0, 0, 255]);
    const { code, message } = await refused;
    expect(code).toBe('unsupported');
    expect(bench.runtime.runner.probes).toEqual([]);
    return message;
  }

  test('is refused by the name of a scope with a callback', async () => {
    const message = await refusal({}, (scope) => {
      scope.keep();
      scope.recordOnMainThread(() => {});
    });
    expect(message).toMatch(/^cannot capture the frame: scope "second" records with a callback/);
  });

  test('is refused by the name of an import that cannot be read', async () => {
    const samples = bench.image({ sampleCount: 4 });
    expect(await refusal({ samples }, (scope) => scope.useColorAttachment('samples'))).toMatch(
      /"samples".*multisampled/,
    );
    const depth = bench.image({ format: 'depth24plus' });
    expect(await refusal({ depth }, (scope) => scope.useDepthStencilAttachment('depth'))).toMatch(
      /"depth".*depth24plus/,
    );

    const own = bench.rhi.devices[0].native.createTexture({
      ...SMALL,
      size: [4, 4],
      usage: ImageUsage.RENDER_ATTACHMENT,
    });
    const drawOver = (options) => (graph) => {
      graph.attachments.importImage('own', own);
      graph.addScope('first', (scope) => scope.useColorAttachment('own', options));
      graph.addScope('second', (scope) => scope.useColorAttachment('own'));
    };
    expect((await failure(captured(bench, drawOver({})))).message).toMatch(/image "own".*COPY_SRC/);
    // What it held does not matter once it is cleared.
    expect(pixelsOf(await replay(await captured(bench, drawOver({ clear: [0, 1, 0, 1] }))))[0]).toBe('0,255,0,255');
  });

  test('is refused by the name of queries that an earlier frame ran', async () => {
    const pool = new QueryPool(bench.rhi, { name: 'seen', type: 'occlusion', count: 1 });
    const message = await refusal({}, (scope) => {
      scope.keep();
      scope.useQueryPool(pool, { access: 'read' });
    });
    expect(message).toMatch(/scope "second" resolves queries of "seen"/);
  });

  test('rejects when its frame fails, when it was not switched on, and when the runtime goes first', async () => {
    const pending = failure(captureFrame(bench.runtime));
    await failure(bench.frame((graph) => graph.addScope('lost', clear)));
    expect((await pending).message).toMatch(/^cannot capture the frame: scope "lost"/);

    const device = bench.rhi.devices[0].native;
    const [off, on] = await Promise.all([Bench.create({ device }), Bench.create({ device, capture: true })]);
    expect((await failure(captureFrame(off.runtime))).message).toMatch(/capture: true/);
    expect(off.dots().source).toBeUndefined();
    const waiting = failure(captureFrame(on.runtime));
    await Promise.all([off.runtime.dispose(), on.runtime.dispose()]);
    expect((await waiting).code).toBe('disposed');
    expect((await failure(captureFrame({} as never))).code).toBe('invalid-argument');
  });
});
