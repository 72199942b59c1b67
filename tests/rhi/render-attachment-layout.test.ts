import { RenderAttachmentConfiguration, RenderAttachmentLayoutBuilder } from 'heddle/graph';
import { expect, test } from 'vitest';
import { codeOf } from '../support/errors.js';

function layoutOf(...subpasses) {
  const builder = new RenderAttachmentLayoutBuilder();
  for (const declare of subpasses) declare(builder.addSubpass());
  return builder.end();
}

const color =
  (options = {}) =>
  (subpass) =>
    subpass.renderTargetAttachment({ format: 'rgba8unorm', ...options });
const depth =
  (options = {}) =>
  (subpass) =>
    subpass.depthStencilAttachment({ format: 'depth32float', ...options });
const times = (count: number, declare) => (subpass) => Array.from({ length: count }, () => declare(subpass));

const deferred = () =>
  layoutOf(
    (subpass) =>
      subpass
        .depthStencilAttachment({ format: 'depth32float' })
        .renderTargetAttachment({ name: 'albedo', format: 'rgba8unorm' })
        .renderTargetAttachment({ name: 'light', format: 'rgba16float', resolve: true }),
    (subpass) =>
      subpass
        .subpassInputAttachment('albedo')
        .renderTargetAttachment({ name: 'light' })
        .resolveAttachment('light', 'out')
        .depthStencilAttachment(),
  );

test('a name is one attachment, numbered resolve targets first, then render targets, then depth', () => {
  const { attachmentFormats, subpasses } = deferred();
  expect(attachmentFormats).toEqual(['rgba16float', 'rgba8unorm', 'rgba16float', 'depth32float', 'rgba16float']);
  expect(subpasses).toMatchObject([
    {
      renderTargets: [
        { attachmentIndex: 1, resolveAttachmentIndex: undefined, access: 'write', stages: ['colorAttachmentOutput'] },
        { attachmentIndex: 2, resolveAttachmentIndex: 0, loadStore: { loadOp: 'load', storeOp: 'store' } },
      ],
      depthStencil: { attachmentIndex: 3, access: 'write', stages: ['earlyFragmentTest', 'lateFragmentTest'] },
    },
    {
      renderTargets: [{ attachmentIndex: 2, resolveAttachmentIndex: 4 }],
      subpassInputs: [{ attachmentIndex: 1, aspect: 'all', access: 'read', stages: ['fragmentShader'] }],
      depthStencil: { attachmentIndex: 3 },
    },
  ]);
  expect(layoutOf(color(), color()).attachmentFormats).toHaveLength(2);
});

test('a configuration tells the formats of its subpass', () => {
  const [first, second] = [undefined, 1].map((index) => new RenderAttachmentConfiguration(deferred(), index));
  expect(first).toMatchObject({ renderTargetCount: 2, subpassInputCount: 0, depthStencilFormat: 'depth32float' });
  expect([first.doesRenderTargetResolve(0), first.doesRenderTargetResolve(1)]).toEqual([false, true]);
  expect(second).toMatchObject({ subpassInputFormats: ['rgba8unorm'], renderTargetResolveFormats: ['rgba16float'] });
  expect(new RenderAttachmentConfiguration(layoutOf(color())).depthStencilFormat).toBeUndefined();
  expect([first.isEqual(second), first.hash === second.hash]).toEqual([false, false]);
  const again = new RenderAttachmentConfiguration(deferred());
  expect([first.isEqual(again), first.hash === again.hash]).toEqual([true, true]);
  expect(codeOf(() => new RenderAttachmentConfiguration(deferred(), 2))).toBe('invalid-argument');
});

test('equality ignores names and extras, and load and store only when asked', () => {
  const plain = layoutOf(color());
  const named = layoutOf(color({ name: 'other', extras: 1n, loadStore: { loadOp: 'load' } }));
  const cleared = layoutOf(color({ loadStore: { clear: [0, 0, 0, 1] } }));
  expect([plain.isEqual(named), plain.hash === named.hash]).toEqual([true, true]);
  expect([plain.isEqual(cleared), plain.isEqual(cleared, { compareLoadStore: false })]).toEqual([false, true]);
  expect(plain.isEqual(layoutOf(color({ format: 'r8unorm' })), { compareLoadStore: false })).toBe(false);
  const reading = (aspect) => layoutOf(depth(), (subpass) => subpass.subpassInputAttachment('DepthStencil', aspect));
  expect(reading('all').isEqual(reading('depth-only'))).toBe(false);
});

test.each([
  ['a new name without a format', [color({ format: undefined })], 'invalid-argument'],
  [
    'a known name with another format',
    [color({ name: 'a' }), color({ name: 'a', format: 'r8unorm' })],
    'invalid-argument',
  ],
  [
    'a resolve name with another format',
    [color({ name: 'a', format: 'r8unorm' }), (s) => color({ name: 'b' })(s).resolveAttachment('b', 'a')],
    'invalid-argument',
  ],
  ['two depth formats', [depth(), depth({ name: 'b', format: 'depth16unorm' })], 'invalid-argument'],
  ['a colour format as depth', [depth({ format: 'r32float' })], 'invalid-argument'],
  [
    'an input that is defined only later',
    [(s) => s.subpassInputAttachment('a'), color({ name: 'a' })],
    'invalid-argument',
  ],
  ['9 render targets', [times(9, color())], 'limit-exceeded'],
  ['9 inputs', [color({ name: 'a' }), times(9, (s) => s.subpassInputAttachment('a'))], 'limit-exceeded'],
  ['19 attachments', [8, 8, 3].map((count) => times(count, color())), 'limit-exceeded'],
  ['14 subpasses', Array(14).fill(depth()), 'limit-exceeded'],
  ['a shading rate', [(s) => s.shadingRateAttachment({ format: 'r8uint' })], 'unsupported'],
])('%s is refused', (_, subpasses, code) => {
  expect(codeOf(() => layoutOf(...subpasses))).toBe(code);
});

test('resolving what is no target of the subpass fails at the call, and a reset builder is empty', () => {
  const builder = new RenderAttachmentLayoutBuilder();
  color({ name: 'a' })(builder.addSubpass());
  const second = builder.addSubpass();
  expect(codeOf(() => second.resolveAttachment('a'))).toBe('invalid-argument');
  expect(builder.end().attachmentFormats).toHaveLength(1);
  builder.reset();
  expect(builder.end()).toMatchObject({ attachmentFormats: [], subpasses: [] });
});
