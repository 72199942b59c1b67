import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameArena } from '../../src/shared/arena.js';
import { CommandEncoder } from '../../src/shared/commands/command-encoder.js';
import { decodeStream } from '../../src/shared/commands/decode.js';
import { HEADER_BYTES, Header } from '../../src/shared/commands/stream-layout.js';
import { Heap } from '../../src/shared/heap.js';
import { codeOf } from '../support/errors.js';

const heap = new Heap();
const arena = new FrameArena(heap, () => {});
const [pipeline, group, buffer] = [1, 2, 3].map((slot) => (1 << 18) | slot);

function record(write, { range = { first: 0, end: 0 }, isRenderPass = true } = {}) {
  const header = heap.allocate(Int32Array, HEADER_BYTES / 4);
  header[Header.isRenderPass] = Number(isRenderPass);
  header[Header.memoLength] = -1;
  const commands = new CommandEncoder();
  commands.begin(arena, header.byteOffset, range);
  commands.setPipeline(pipeline);
  write(commands);
  commands.finish();
  const start = header[Header.words] >> 2;
  return decodeStream(heap.i32.subarray(start, start + header[Header.length])).slice(1);
}

test('a stream is whole wherever its last command ends as its memory doubles', () => {
  for (let size = 256; size <= 16_384; size *= 2) {
    // A draw is five words, so five lengths of padding meet every alignment.
    for (let padding = 0; padding < 5; padding++) {
      const count = Math.floor((size - 4 - padding) / 5);
      const decoded = record(
        (commands) => {
          commands.insertDebugMarker('x'.repeat(padding));
          for (let item = 0; item < count; item++) commands.draw(3, 1, 0, item);
        },
        { range: { first: 0, end: count } },
      );
      expect(decoded.slice(1).map((draw) => draw.arguments.firstInstance)).toEqual([...Array(count).keys()]);
    }
  }
});

test('what is encoded decodes to the same calls', () => {
  const count = fc.nat(2 ** 31 - 1);
  const float = fc.float({ noNaN: true, noDefaultInfinity: true });
  const call = fc.oneof(
    fc.tuple(fc.constant('draw'), count, count, count, count),
    fc.tuple(fc.constant('drawIndexed'), fc.nat(1e6), count, fc.nat(1e6), fc.integer(), count),
    fc.tuple(fc.constant('setViewport'), float, float, float, float, float, float),
    fc.tuple(fc.constant('setScissorRect'), count, count, count, count),
    fc.tuple(fc.constant('drawIndirect'), fc.constant(buffer), count),
    fc.tuple(fc.constant('insertDebugMarker'), fc.string({ unit: 'binary' })),
  );
  fc.assert(
    fc.property(fc.array(call, { maxLength: 400, size: 'max' }), (calls) => {
      const decoded = record((commands) => {
        commands.setIndexBuffer(buffer, 'uint32');
        for (const [name, ...values] of calls) commands[name](...values);
      });
      expect(decoded.slice(1).map((command) => [command.name, ...Object.values(command.arguments)])).toEqual(calls);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('state that is set already is dropped, and state that differs in any way is not', () => {
  const names = record((commands) => {
    for (const offset of [0, 0, 256]) {
      commands.setPipeline(pipeline);
      commands.setBindGroup(0, group, [offset]);
      commands.setBindGroup(1, group);
      commands.setVertexBuffer(0, buffer, offset);
      commands.setIndexBuffer(buffer, offset ? 'uint16' : 'uint32');
    }
  }).map(({ name }) => name);
  const changing = ['setBindGroup', 'setVertexBuffer', 'setIndexBuffer'];
  expect(names).toEqual(['setBindGroup', ...changing, ...changing]);
});

test('a range limits the draws, unless they are grouped into items', () => {
  const range = { first: 4, end: 6 };
  const draw = (times) => (commands) => {
    for (let time = 0; time < times; time++) commands.draw(3);
  };
  expect(record(draw(2), { range })).toHaveLength(2);
  expect(codeOf(() => record(draw(3), { range }))).toBe('invalid-operation');
  const grouped = (item) => (commands) => [commands.beginItem(item), draw(9)(commands)];
  expect(record(grouped(5), { range })).toHaveLength(9);
  expect(codeOf(() => record(grouped(6), { range }))).toBe('invalid-argument');
});

test.each([
  ['a negative count', (commands) => commands.draw(-1), 'invalid-argument'],
  ['a NaN viewport', (commands) => commands.setViewport(Number.NaN, 0, 1, 1), 'invalid-argument'],
  ['an object for a handle', (commands) => commands.setBindGroup(0, {}), 'invalid-argument'],
  ['an indexed draw with no indices', (commands) => commands.drawIndexed(3), 'invalid-operation'],
  ['a dispatch in a render pass', (commands) => commands.dispatchWorkgroups(1), 'invalid-operation'],
  ['an open debug group', (commands) => commands.pushDebugGroup('open'), 'invalid-operation'],
  ['too many root constants', (commands) => commands.setRootConstants(new Uint8Array(68)), 'limit-exceeded'],
])('%s is refused', (_, write, code) => {
  expect(codeOf(() => record(write))).toBe(code);
});

test('any words decode, or are refused by name', () => {
  fc.assert(
    fc.property(fc.int32Array({ min: 0, max: 2000 }), (words) => {
      expect([undefined, 'invalid-file']).toContain(codeOf(() => decodeStream(words)));
    }),
    { seed: 1, numRuns: 2000 },
  );
});
