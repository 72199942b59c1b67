import { ParentPass, Pass, RenderPipeline } from 'heddle';
import { describe, expect, it } from 'vitest';
import { codeOf } from '../../support/errors.js';
import { pipelineOf, usePassRunner } from '../../support/passes.js';

const runner = usePassRunner({ backend: 'null' });
const TYPES = ['input', 'output', 'inputOutput'];

/** A pass with the one slot `Slot`, which holds an image of its own unless it is connected elsewhere. */
const holder = (name, type, { ref = 'This.Image', image = {}, slot = {}, ...options } = {}) =>
  new ParentPass({
    name,
    slots: [{ name: 'Slot', type, ...slot }],
    images: [{ name: 'Image', ...image }],
    connections: ref ? { Slot: ref } : {},
    ...options,
  });
const problemsOf = (...children) =>
  pipelineOf(children)
    .validate()
    .map(({ message }) => message);

function resolve(pipeline, width = 8, height = 6) {
  pipeline.update(runner.frame, runner.image(width, height));
  return pipeline;
}
const namesOf = (pipeline) => pipeline.passes.slice(1).map(({ name }) => name);

describe('connections', () => {
  const allowed = (build) =>
    TYPES.flatMap((from) => TYPES.filter((to) => !problemsOf(...build(from, to)).length).map((to) => `${from} ${to}`));
  const WITH_BOTH = ['inputOutput input', 'inputOutput output', 'inputOutput inputOutput'];

  it('join opposite types between siblings, and inputOutput to anything', () => {
    const pairs = allowed((from, to) => [holder('A', to), holder('B', from, { ref: 'A.Slot' })]);
    expect(pairs).toEqual(['input output', 'input inputOutput', 'output input', 'output inputOutput', ...WITH_BOTH]);
  });

  it('join equal types between parent and child, either way', () => {
    const expected = ['input input', 'input inputOutput', 'output output', 'output inputOutput', ...WITH_BOTH];
    expect(allowed((from, to) => [holder('A', to, { children: [holder('B', from, { ref: 'Parent.Slot' })] })])).toEqual(
      expected,
    );
    expect(allowed((from, to) => [holder('A', from, { ref: 'B.Slot', children: [holder('B', to)] })])).toEqual(
      expected,
    );
  });

  it('reach an own image, a parent, a sibling, a child, a global and the output', () => {
    const deep = holder('Deep', 'output', { globals: { Shared: 'Slot' } });
    const passes = [
      holder('Own', 'output'),
      holder('Sibling', 'input', { ref: 'Own.Slot' }),
      holder('Outer', 'output', {
        ref: 'Deep.Slot',
        children: [deep, holder('Inner', 'input', { ref: 'Parent.Image' })],
      }),
      holder('Global', 'input', { ref: 'PipelineGlobal.Shared' }),
      holder('Last', 'output', { ref: 'PipelineGlobal.Output' }),
    ];
    const held = resolve(pipelineOf(passes))
      .passes.slice(1)
      .map((pass) => [pass.name, pass.attachment('Slot').id]);
    expect(Object.fromEntries(held)).toEqual({
      Own: 'test.Own.Image',
      Sibling: 'test.Own.Image',
      Outer: 'test.Outer.Deep.Image',
      Deep: 'test.Outer.Deep.Image',
      Inner: 'test.Outer.Image',
      Global: 'test.Outer.Deep.Image',
      Last: 'test:output',
    });
  });

  it('lead through the inputOutput slot of a disabled pass with no fallback', () => {
    const last = holder('C', 'input', { ref: 'B.Slot' });
    resolve(pipelineOf([holder('A', 'output'), holder('B', 'inputOutput', { ref: 'A.Slot', enabled: false }), last]));
    expect(last.attachment('Slot').id).toBe('test.A.Image');
  });

  it("put the output in the root's slot PipelineOutput", () => {
    const pipeline = resolve(pipelineOf([], { slots: [{ name: 'PipelineOutput', type: 'inputOutput' }] }));
    expect(pipeline.root.attachment('PipelineOutput')).toMatchObject({ width: 8, height: 6, format: 'rgba8unorm' });
  });
});

describe('validation', () => {
  const input = (ref, options = {}) => holder('B', 'input', { ref, ...options });
  it.each([
    [
      'an unknown slot',
      () => [input('A.Slot', { connections: { Slot: 'A.Slot', Typo: 'A.Slot' } })],
      /has no slot "Typo"; it has Slot/,
    ],
    ['an unknown pass', () => [input('Z.Slot')], /no sibling or child "Z"/],
    ['an unknown slot of a sibling', () => [input('A.Typo')], /"test.A" has no slot "Typo"/],
    ['an unknown attachment', () => [input('This.Typo')], /no slot or attachment "Typo"/],
    ['an unknown global', () => [input('PipelineGlobal.Typo')], /no global "Typo"/],
    ['a taken global', () => [input('A.Slot', { globals: { Output: 'Slot' } })], /"Output", but that name is taken/],
    ['a type mismatch', () => [holder('B', 'output', { ref: 'A.Slot' })], /joins an output to an output/],
    ['an unconnected slot', () => [input(null)], /no attachment in slot "Slot": connect it/],
    [
      'a disabled source',
      () => [holder('Off', 'output', { enabled: false }), input('Off.Slot')],
      /"Off.Slot" is empty/,
    ],
    ['a sibling that runs later', () => [input('C.Slot'), holder('C', 'output')], /"C" runs after it/],
    ['a slot that leads to itself', () => [input('This.Slot')], /lead back to itself/],
    ['a size that depends on itself', () => [input('This.Image', { image: { sizeSource: 'This.Slot' } })], /lead back/],
    ['an unknown size source', () => [input('This.Image', { image: { sizeSource: 'Z.Slot' } })], /source "Z.Slot"/],
    [
      'a fallback the wrong way',
      () => [input('A.Slot', { fallbacks: { Slot: 'Slot' } })],
      /from an output to an input/,
    ],
    [
      'colour used as depth',
      () => [input('A.Slot', { slot: { usage: 'depthStencil' } })],
      /as depthStencil, but .* is rgba16float/,
    ],
    ['an image used as a buffer', () => [input('A.Slot', { slot: { usage: 'indirect' } })], /as indirect/],
    ['an order against a stranger', () => [input('A.Slot', { executeAfter: ['Z'] })], /"Z", which is no sibling/],
    [
      'an order in a cycle',
      () => [input('A.Slot', { executeAfter: ['C'], executeBefore: ['C'] }), holder('C', 'output')],
      /cycle among B, C/,
    ],
  ])('lists the one pass with %s', (_title, build, pattern) => {
    const problems = pipelineOf([holder('A', 'output'), ...build()]).validate();
    expect(problems.map(({ pass }) => pass.path)).toEqual(['test.B']);
    expect(problems[0].message).toMatch(pattern);
  });

  it('lists every pass at fault, but none that only follows one', () => {
    const problems = problemsOf(
      holder('A', 'inputOutput', { ref: 'Z.Slot' }),
      holder('B', 'input', { ref: 'A.Slot', slot: { usage: 'color' } }),
      holder('C', 'input', { ref: null }),
    );
    expect(problems).toEqual([expect.stringContaining('"test.A"'), expect.stringContaining('"test.C"')]);
  });

  it('lets an optional slot, and any slot of a disabled pass, stay empty', () => {
    const optional = holder('A', 'input', { ref: null, slot: { optional: true } });
    expect(problemsOf(optional, holder('B', 'input', { ref: null, enabled: false }))).toEqual([]);
  });

  it('refuses a chain of references too long to follow, and not a long row of passes', () => {
    const sized = (index) => holder(`P${index}`, 'output', { image: { sizeSource: `P${index + 1}.Slot` } });
    expect(problemsOf(...Array.from({ length: 300 }, (_, index) => sized(index)))[0]).toMatch(/more than 256 others/);
    const row = Array.from({ length: 300 }, (_, index) =>
      holder(`P${index + 1}`, 'inputOutput', { ref: `P${index}.Slot` }),
    );
    expect(problemsOf(holder('P0', 'output'), ...row)).toEqual([]);
  });
});

describe('images', () => {
  function imageOf(image, options = {}) {
    const source = holder('A', 'output', { image: { width: 20, height: 9, format: 'r8unorm', sampleCount: 4 } });
    const pass = holder('B', 'output', { image });
    resolve(pipelineOf([source, pass], {}, options));
    return pass.attachment('Slot');
  }

  it('are HDR and as large as the output by default', () => {
    expect(imageOf({})).toMatchObject({ width: 8, height: 6, format: 'rgba16float', sampleCount: 1, mipLevels: 1 });
  });

  it('take size, format and samples each from its own source', () => {
    expect(imageOf({ sizeSource: 'A.Slot' })).toMatchObject({
      width: 20,
      height: 9,
      format: 'rgba16float',
      sampleCount: 1,
    });
    expect(imageOf({ formatSource: 'A.Slot' })).toMatchObject({ width: 8, format: 'r8unorm', sampleCount: 1 });
    expect(imageOf({ multisampleSource: 'A.Slot' })).toMatchObject({ width: 8, format: 'rgba16float', sampleCount: 4 });
    expect(imageOf({ sampleCount: 'pipeline' }, { samples: 4 }).sampleCount).toBe(4);
  });

  it('round a scaled size down, to no less than 1', () => {
    expect(imageOf({ sizeSource: 'A.Slot', sizeMultipliers: [0.01, 0.5] })).toMatchObject({ width: 1, height: 4 });
  });

  it('have as many mip levels as asked for and fit', () => {
    const levels = ['full', 2, 9].map((mipLevels) => imageOf({ sizeSource: 'A.Slot', mipLevels }).mipLevels);
    expect(levels).toEqual([5, 2, 5]);
  });

  it('give a pass the formats of its targets, and the size of the mip level that it draws to', () => {
    const view = { baseMipLevel: 1 };
    const pass = new Pass({
      name: 'Draw',
      slots: [
        { name: 'Read', type: 'input', usage: 'shader' },
        { name: 'Depth', type: 'output', usage: 'depthStencil', view },
        { name: 'Color', type: 'output', usage: 'color', view },
      ],
      images: [
        { name: 'Depth', format: 'depth16unorm', mipLevels: 2 },
        { name: 'Color', mipLevels: 2 },
      ],
      connections: { Read: 'PipelineGlobal.Output', Depth: 'This.Depth', Color: 'This.Color' },
    });
    resolve(pipelineOf([pass]));
    expect(pass).toMatchObject({ width: 4, height: 3, clears: false });
    expect(pass.formats).toEqual({ colorFormats: ['rgba16float'], depthFormat: 'depth16unorm', sampleCount: 1 });
  });
});

describe('the tree', () => {
  const leaf = (name, options = {}) => new Pass({ name, ...options });
  const parent = (name, ...children) => new ParentPass({ name, children });

  it('runs depth first, in the order of children', () => {
    const pipeline = pipelineOf([parent('A', leaf('A1'), leaf('A2')), leaf('C')]);
    pipeline.root.addChild(leaf('B'), { after: 'A' });
    pipeline.root.addChild(leaf('First'), { before: 'A' });
    expect(namesOf(resolve(pipeline))).toEqual(['First', 'A', 'A1', 'A2', 'B', 'C']);
    expect([pipeline.root.findPass('A.A2').path, pipeline.root.findPass('A.Z.Y')]).toEqual(['test.A.A2', undefined]);
  });

  it('moves only what executeAfter and executeBefore demand', () => {
    const passes = [
      leaf('A', { executeAfter: ['C'] }),
      leaf('B'),
      leaf('C'),
      leaf('D'),
      leaf('E', { executeBefore: ['D'] }),
    ];
    expect(namesOf(resolve(pipelineOf(passes)))).toEqual(['B', 'C', 'A', 'E', 'D']);
  });

  it('refuses a bad edit and stays as it was', () => {
    const inner = parent('Inner');
    const outer = parent('Outer', inner);
    const codes = [
      () => outer.addChild(leaf('Inner')),
      () => inner.addChild(outer),
      () => outer.addChild({ name: 'Plain' }),
      () => parent('Other', inner),
      () => outer.addChild(leaf('New'), { before: 'Typo' }),
      () => outer.removeChild(leaf('Inner')),
      () => inner.connect('Typo', 'This.Image'),
    ].map(codeOf);
    expect(codes).toEqual([...Array(3).fill('invalid-argument'), 'invalid-operation', ...Array(3).fill('not-found')]);
    expect([outer.children, inner.children, inner.parent]).toEqual([[inner], [], outer]);
  });

  it('frees the children of a parent that could not be made', () => {
    const first = leaf('Twin');
    expect(codeOf(() => parent('Both', first, leaf('Twin')))).toBe('invalid-argument');
    expect(first.parent).toBeUndefined();
  });

  it('has at most 32 levels', () => {
    let top = leaf('Leaf');
    for (let level = 1; level < 32; level++) top = parent('Level', top);
    expect(codeOf(() => parent('Level', top))).toBe('limit-exceeded');
  });

  it('belongs to one pipeline', () => {
    const { root } = pipelineOf([]);
    expect(codeOf(() => new RenderPipeline({ name: 'second', root }))).toBe('invalid-operation');
  });

  it.each([
    [{ name: 'a.b' }, /without a dot/],
    [{ name: 'Parent' }, /other than This, Parent/],
    [{ slots: [{ name: 'S', type: 'Input' }] }, /type of slot "S" of pass "P" is "Input"; use one of input/],
    [{ slots: [{ name: 'S', type: 'input', usage: 'target' }] }, /usage of slot "S"/],
    [{ slots: Array(2).fill({ name: 'S', type: 'input' }) }, /two slots named "S"/],
    [{ connections: { S: 'NoDot' } }, /write it as "Pass.Attachment"/],
    [{ images: [{ name: 'I', format: 'rgb8' }] }, /"rgb8" is no WebGPU texture format/],
    [{ images: [{ name: 'I', width: 1.5 }] }, /width of image "I"/],
    [{ images: [{ name: 'I', sizeMultipliers: [0, 1] }] }, /two numbers above 0/],
    [{ buffers: [{ name: 'B' }] }, /size of buffer "B"/],
  ])('takes no pass with the options %j', (options, pattern) => {
    expect(() => new Pass({ name: 'P', ...options })).toThrow(pattern);
  });
});
