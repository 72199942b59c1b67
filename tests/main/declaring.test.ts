import { BufferUsage, type FrameGraph, ImageUsage, QueryPool, type Scope, SwapChain } from 'heddle/graph';
import { describe, expect, test } from 'vitest';
import { codeOf, failure } from '../support/errors.js';
import { play } from './fixtures/jobs.js';
import { importAll, SMALL, useBench } from './support.js';

const bench = useBench({ backend: 'null' });
const IA = 'invalid-argument';
const IO = 'invalid-operation';
const STOP = new Error('far enough');

/** Runs `inspect` while a frame is being declared, and goes no further. */
async function declaring(inspect: (graph: FrameGraph) => void): Promise<void> {
  const thrown = await failure(
    bench.frame((graph) => {
      inspect(graph);
      throw STOP;
    }),
  );
  if (thrown !== STOP) throw thrown;
}

const IMAGES = {
  color: SMALL,
  other: SMALL,
  large: { ...SMALL, width: 8 },
  wide: { ...SMALL, format: 'rgba16float' },
  multi: { ...SMALL, sampleCount: 4 },
  layered: { ...SMALL, mipLevels: 3, arraySize: 4 },
  volume: { ...SMALL, depth: 4, mipLevels: 2 },
  depth: { ...SMALL, format: 'depth32float' },
  both: { ...SMALL, format: 'depth24plus-stencil8' },
} as const;

/** The error of a frame whose one scope has the attachments above to choose from. */
const errorOf = (declare: (scope: Scope, graph: FrameGraph) => void) =>
  failure(
    bench.frame((graph) => {
      for (const [id, descriptor] of Object.entries(IMAGES)) graph.attachments.createTransientImage(id, descriptor);
      graph.attachments.createTransientBuffer('bytes', { size: 64 });
      graph.addScope('culprit', (scope) => declare(scope, graph));
    }),
  );

describe('a frame', () => {
  test('may be empty', async () => {
    expect(await bench.frame(() => {})).toMatchObject({ scopes: 0, groups: 0, submits: 0 });
  });

  test('refuses an empty or repeated scope id, and a scope inside a scope', () =>
    declaring((graph) => {
      graph.addScope('a', () => expect(codeOf(() => graph.addScope('b', () => {}))).toBe(IO));
      expect(['', 'a', 'b'].map((id) => codeOf(() => graph.addScope(id, () => {})))).toEqual([IA, IA, undefined]);
    }));

  test('takes no declarations once it has ended, nor does a scope once its callback has', async () => {
    let [graph, scope]: [FrameGraph?, Scope?] = [];
    await bench.frame((given) => {
      graph = given;
      graph.addScope('a', (open) => {
        scope = open;
      });
      expect(codeOf(() => scope.keep())).toBe(IO);
    });
    expect(codeOf(() => graph.addScope('late', () => {}))).toBe(IO);
    expect(codeOf(() => graph.attachments.createTransientImage('late', SMALL))).toBe(IO);
  });

  test('refuses callbacks that are async', async () => {
    const late = async () => ({});
    expect((await failure(bench.frame(late))).code).toBe(IO);
    for (const declare of [late, (scope) => scope.record(play, late), (scope) => scope.recordOnMainThread(late)]) {
      expect(await failure(bench.scope({}, declare))).toMatchObject({
        code: IO,
        message: expect.stringMatching(/scope "only".*async/),
      });
    }
  });

  test('leaves out a scope whose callback threw', async () => {
    const { scopes } = await bench.frame((graph) => {
      expect(codeOf(() => graph.addScope('a', (scope) => scope.useColorAttachment('nothing')))).toBe(IA);
      graph.addScope('a', () => {});
    });
    expect(scopes).toBe(1);
  });

  test('has a limit on scopes', async () => {
    const endless = (graph: FrameGraph) => {
      for (let index = 0; ; index++) graph.addScope(`${index}`, () => {});
    };
    expect((await failure(bench.frame(endless))).code).toBe('limit-exceeded');
  });
});

describe('the attachment database', () => {
  test('keeps the first import under an id, and refuses a taken id otherwise', () =>
    declaring(({ attachments }) => {
      const [first, second] = [bench.image(), bench.image({ width: 9 })];
      attachments.importImage('a', first);
      expect([attachments.importImage('a', second), attachments.importBuffer('a', bench.buffer(4))]).toEqual([
        'a',
        'a',
      ]);
      expect([attachments.getImageDescriptor('a').width, first.frameAttachment, second.isAttachment]).toEqual([
        4,
        'a',
        false,
      ]);
      const swapChain = new SwapChain(bench.rhi, SMALL);
      expect(codeOf(() => attachments.importSwapChain('a', swapChain))).toBe(IA);
      expect(codeOf(() => attachments.createTransientImage('a', SMALL))).toBe(IA);
      expect(codeOf(() => attachments.createTransientBuffer('a', { size: 4 }))).toBe(IA);
      expect(codeOf(() => attachments.createHistoryImage('a', SMALL))).toBe(IA);
      expect(codeOf(() => attachments.createTransientImage('', SMALL))).toBe(IA);
    }));

  test('describes what it has, and nothing else', () =>
    declaring(({ attachments }) => {
      attachments.createTransientImage('image', IMAGES.volume);
      attachments.importBuffer('buffer', bench.buffer(12));
      expect(attachments.getImageDescriptor('image')).toMatchObject({
        ...IMAGES.volume,
        dimension: '3d',
        arraySize: 1,
      });
      expect(attachments.getBufferDescriptor('buffer').size).toBe(12);
      expect(attachments.findAttachment('buffer')).toEqual({ id: 'buffer', kind: 'buffer', lifetime: 'imported' });
      expect([attachments.isAttachmentValid('image'), attachments.isAttachmentValid('none')]).toEqual([true, false]);
      expect(attachments.findAttachment('none')).toBeUndefined();
      expect(attachments.getImageDescriptor('buffer')).toBeUndefined();
      expect(attachments.getBufferDescriptor('none')).toBeUndefined();
    }));

  test('refuses to import the wrong kind of thing, or one that was disposed of', () =>
    declaring(({ attachments }) => {
      const gone = bench.image();
      gone.dispose();
      expect(codeOf(() => attachments.importImage('a', gone))).toBe('stale-handle');
      expect(codeOf(() => attachments.importImage('a', bench.buffer(4)))).toBe(IA);
      expect(codeOf(() => attachments.importBuffer('a', undefined))).toBe(IA);
      expect(codeOf(() => attachments.importSwapChain('a', bench.image()))).toBe(IA);
      expect(attachments.isAttachmentValid('a')).toBe(false);
    }));

  test('takes a resource under two ids as one', async () => {
    const image = bench.image();
    const error = await failure(
      bench.scope({ a: image, b: image }, (scope) => {
        scope.useColorAttachment('a');
        scope.useShaderAttachment('b');
      }),
    );
    expect(error.message).toMatch(/overlaps/);
    expect(image.isAttachment).toBe(false);
  });

  test('only warns, and once, of an attachment that no scope uses', async () => {
    for (const width of [1, 2])
      await bench.frame((graph) => graph.attachments.createTransientImage('idle', { ...SMALL, width }));
    expect(bench.warnings.splice(0)).toEqual(['no scope uses the attachment "idle"']);
  });

  test('warns of a queue class that an image does not share', async () => {
    await bench.scope({ drawn: bench.image({ sharedQueues: ['graphics'] }) }, (scope) => {
      scope.setHardwareQueueClass('compute');
      scope.useShaderAttachment('drawn');
    });
    expect(bench.warnings.splice(0)).toEqual([expect.stringMatching(/scope "only" uses "drawn" on the compute queue/)]);
  });
});

type Use = [id: string, usage: string, options?: object];
const useAll = (scope: Scope, uses: Use[]) => {
  for (const use of uses) scope.useAttachment(...use);
};
const WRITE = { access: 'write' };
const mip = (baseMipLevel: number, more = {}) => ({ view: { baseMipLevel, mipLevelCount: 1, ...more } });
const aspect = (name: string) => ({ view: { aspect: `${name}-only` } });

describe('a use', () => {
  test.each<[string, RegExp, ...Use[]]>([
    ['an unknown id', /unknown attachment "nothing"/, ['nothing', 'shader']],
    ['an empty id', /unknown attachment ""/, ['', 'shader']],
    ['an unknown usage', /the usages are/, ['color', 'constructor']],
    ['a buffer as a target', /it is a buffer/, ['bytes', 'color']],
    ['an image as vertices', /it is an image/, ['color', 'inputAssembly']],
    ['a view of a buffer', /give a range/, ['bytes', 'shader', mip(0)]],
    ['a range of an image', /give a view/, ['color', 'shader', { range: {} }]],
    ['depth as colour', /format is depth32float/, ['depth', 'color']],
    ['colour as depth', /format is rgba8unorm/, ['color', 'depthStencil']],
    ['a clear without write access', /needs write access/, ['depth', 'depthStencil', { access: 'read', clear: 0 }]],
    ['a stencil clear without it', /needs write access/, ['both', 'depthStencil', { access: 'read', stencilClear: 1 }]],
    ['a stencil clear without a stencil', /no stencil/, ['depth', 'depthStencil', { stencilClear: 1 }]],
    ['a clear value that is loaded over', /clear value/, ['color', 'color', { clear: [0, 0, 0, 0], loadOp: 'load' }]],
    ['a clear colour of three numbers', /four numbers/, ['color', 'color', { clear: [0, 0, 0] }]],
    ['a clear of what is no target', /only colour and depth/, ['color', 'shader', { ...WRITE, clear: [0, 0, 0, 0] }]],
    ['an unknown store operation', /store or discard/, ['color', 'color', { storeOp: 'keep' }]],
    ['an empty buffer view', /0 bytes from 0/, ['bytes', 'shader', { range: { size: 0 } }]],
    ['bytes past the end', /8 bytes from 60/, ['bytes', 'shader', { range: { offset: 60, size: 8 } }]],
    ['a mip past the end', /mips from 3/, ['layered', 'shader', mip(3)]],
    ['a slice past the end of its mip', /layers from 2/, ['volume', 'color', { ...mip(1), depthSlice: 2 }]],
    ['a target of two layers', /one mip of one layer/, ['layered', 'color', { view: { arrayLayerCount: 2 } }]],
    ['an aspect that the format lacks', /no aspect/, ['depth', 'shader', aspect('stencil')]],
    ['a view in an unrelated format', /cannot be r32float/, ['color', 'shader', { view: { format: 'r32float' } }]],
    ['writing a subpass input', /must be read/, ['color', 'subpassInput', WRITE]],
    ['writing vertices', /must be read/, ['bytes', 'inputAssembly', WRITE]],
    ['writing indirect arguments', /must be read/, ['bytes', 'indirect', WRITE]],
    ['a resolve of what the scope does not use', /must first be/, ['color', 'resolve', { source: 'multi' }]],
    ['a resolve of one sample', /several samples/, ['other', 'color'], ['color', 'resolve', { source: 'other' }]],
    ['a resolve to another format', /same format/, ['multi', 'color'], ['wide', 'resolve', { source: 'multi' }]],
    ['a read that overlaps a write', /overlaps/, ['layered', 'color'], ['layered', 'shader']],
    [
      'bytes that overlap a write',
      /overlaps/,
      ['bytes', 'copy', { range: { size: 9 } }],
      ['bytes', 'copy', { ...WRITE, range: { offset: 8 } }],
    ],
    [
      'two depth-stencil reads',
      /overlaps/,
      ['depth', 'depthStencil', { access: 'read' }],
      ['depth', 'depthStencil', { access: 'read' }],
    ],
    ['vertices that are also read otherwise', /overlaps/, ['bytes', 'shader'], ['bytes', 'inputAssembly']],
    ['a predicate that is also read otherwise', /overlaps/, ['bytes', 'predication'], ['bytes', 'shader']],
    ['targets of two sizes', /"color" is 4×4.*"large" is 8×4/, ['color', 'color'], ['large', 'color']],
    ['mixed sample counts', /"multi".*4 samples.*"depth".*1 samples/, ['multi', 'color'], ['depth', 'depthStencil']],
    ['two depth attachments', /a pass has one/, ['depth', 'depthStencil'], ['both', 'depthStencil']],
    ['a subpass input without a target', /no render target/, ['color', 'subpassInput']],
  ])('is refused by name for %s', async (_, message, ...uses) => {
    const error = await errorOf((scope) => useAll(scope, uses));
    expect(error.code).toBe(IA);
    expect(error.message).toMatch(/scope "culprit"/);
    expect(error.message).toMatch(message);
  });

  test.each<[string, ...Use[]]>([
    ['other mips', ['layered', 'shader', mip(0)], ['layered', 'color', mip(1)]],
    [
      'other layers',
      ['layered', 'shader', mip(0, { arrayLayerCount: 2 })],
      ['layered', 'color', mip(0, { baseArrayLayer: 2 })],
    ],
    ['the other aspect', ['both', 'shader', aspect('depth')], ['both', 'depthStencil', aspect('stencil')]],
    ['other bytes', ['bytes', 'copy', { range: { size: 8 } }], ['bytes', 'copy', { ...WRITE, range: { offset: 8 } }]],
    ['two plain reads', ['depth', 'depthStencil', { access: 'read' }], ['depth', 'shader']],
    ['an indirect use after vertices', ['bytes', 'inputAssembly'], ['bytes', 'indirect']],
  ])('may be repeated for %s', async (_, ...uses) => {
    const error = await errorOf((scope) => {
      useAll(scope, uses);
      throw STOP;
    });
    expect(error).toBe(STOP);
  });

  test('of a shading rate is unsupported, and nine targets are over the limit', async () => {
    expect((await errorOf((scope) => scope.useAttachment('color', 'shadingRate'))).code).toBe('unsupported');
    const error = await errorOf((scope, { attachments }) => {
      scope.useColorAttachments([...'012345678'].map((id) => attachments.createTransientImage(id, SMALL)));
    });
    expect(error.code).toBe('limit-exceeded');
  });

  test('that reads what nothing wrote is an error, even if another mip was written', async () => {
    const unwritten = { code: IO, message: expect.stringMatching(/scope "culprit" reads.*nothing wrote/) };
    expect(await errorOf((scope) => scope.useShaderAttachment('bytes'))).toMatchObject(unwritten);
    const frame = bench.frame((graph) => {
      graph.attachments.createTransientImage('layered', IMAGES.layered);
      graph.addScope('first', (scope) => scope.useColorAttachment('layered'));
      graph.addScope('culprit', (scope) => scope.useShaderAttachment('layered', mip(1)));
    });
    expect(await failure(frame)).toMatchObject(unwritten);
  });

  test('as a subpass input needs an earlier scope to have rendered to it', async () => {
    const frame = bench.scope({ given: bench.image(), out: bench.image() }, (scope) => {
      scope.useSubpassInputAttachment('given');
      scope.useColorAttachment('out');
    });
    expect((await failure(frame)).message).toMatch(/no earlier scope renders to it/);
  });

  test('of an import that lacks the usage says which', async () => {
    const image = bench.image({ usage: ImageUsage.TEXTURE_BINDING });
    const error = await failure(bench.scope({ image }, (scope) => scope.useColorAttachment('image')));
    expect([error.code, error.message]).toEqual([
      IA,
      expect.stringMatching(/scope "only".*"image".*RENDER_ATTACHMENT/),
    ]);
    const native = bench.rhi.devices[0].native.createBuffer({ size: 4, usage: BufferUsage.COPY_SRC });
    const write = bench.scope({ native }, (scope) => scope.useCopyAttachment('native', { access: 'readWrite' }));
    expect((await failure(write)).message).toMatch(/usage COPY_DST$/);
  });

  test('in a list stops at the first failure, and those before it stay', async () => {
    let formats: unknown;
    await bench.scope({ a: bench.image(), b: bench.image({ format: 'r8unorm' }) }, (scope) => {
      expect(codeOf(() => scope.useColorAttachments(['a', 'nothing', 'b']))).toBe(IA);
      scope.recordOnMainThread(({ resources }) => {
        formats = [resources.formats, resources.width];
      });
    });
    expect(formats).toEqual([{ colorFormats: ['rgba8unorm'], depthFormat: undefined, sampleCount: 1 }, 4]);
    expect(bench.warnings.splice(0)).toEqual(['no scope uses the attachment "b"']);
  });

  test('is needed for whatever a scope records with, by id or by handle', async () => {
    const [words, kernel] = [bench.buffer(4), bench.kernel('words[0] = 1u;')];
    const pool = new QueryPool(bench.rhi, { type: 'occlusion', count: 1 });
    let bound: unknown;
    for (const data of [
      (resources) => ({ each: [['clearBuffer', resources.buffer('words').handle]] }),
      { each: [['clearBuffer', words.handle]] },
      () => ({ setup: bound, each: [['dispatchWorkgroups', 1]] }),
      { each: [['resolveQuerySet', pool.handle, 0, 1, bench.buffer(8).handle]] },
    ]) {
      const frame = bench.frame((graph) => {
        importAll(graph, { words });
        graph.addScope('honest', (scope) => {
          scope.useShaderAttachment('words', WRITE);
          scope.record(play, (resources) => {
            bound = kernel.bind(resources, 'words');
            return {};
          });
        });
        graph.addScope('culprit', (scope) => scope.record(play, data));
      });
      expect(await failure(frame)).toMatchObject({
        code: IO,
        message: expect.stringMatching(/^scope "culprit" records with/),
      });
    }
  });
});

test('the settings of a scope are checked', async () => {
  const pools = [1, 2].map(() => new QueryPool(bench.rhi, { type: 'occlusion', count: 2 }));
  for (const declare of [
    (scope) => scope.setEstimatedItemCount(-1),
    (scope) => scope.setEstimatedItemCount(1.5),
    (scope) => scope.setHardwareQueueClass('video'),
    (scope) => scope.setDevice(1),
    (scope) => scope.record(() => {}),
    (scope) => scope.waitFence({}),
    (scope) => scope.useQueryPool(pools[0], { first: 1, last: 2 }),
    (scope) => scope.useQueryPool(pools[0], { type: 'shared' }),
    (scope) => pools.map((pool) => scope.useQueryPool(pool)),
    (scope) => [scope.useColorAttachment('color'), scope.setHardwareQueueClass('copy')],
  ]) {
    expect(await errorOf(declare)).toMatchObject({ code: IA, message: expect.stringContaining('scope "culprit"') });
  }
  expect((await errorOf((scope) => [scope.record(play, {}), scope.record(play, {})])).code).toBe(IO);
});
