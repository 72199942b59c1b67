import { IndirectBufferLayout, IndirectBufferSignature, IndirectBufferWriter } from 'heddle/graph';
import { describe, expect, test } from 'vitest';
import { codeOf } from '../support/errors.js';

const DRAW = { type: 'draw' } as const;
const ROOT = { type: 'rootConstants', byteCount: 8 } as const;
const vertices = (slot: number) => ({ type: 'vertexBufferView', slot }) as const;
const layoutOf = (...commands) =>
  commands.reduce((layout, command) => layout.addIndirectCommand(command), new IndirectBufferLayout());
const signatureOf = (...commands) => new IndirectBufferSignature(layoutOf(...commands).finalize());

describe('an indirect layout', () => {
  test.each([
    ['draw', 'linearDraw', 16],
    ['drawIndexed', 'indexedDraw', 20],
    ['dispatch', 'dispatch', 12],
  ])('with %s is of type %s and takes %i bytes', (type, expected, bytes) => {
    expect(signatureOf({ type })).toMatchObject({ layout: { type: expected }, byteStride: bytes });
  });

  test('packs its commands in order, and finds them', () => {
    const signature = signatureOf(vertices(0), ROOT, DRAW, vertices(1));
    expect([0, 1, 2, 3].map((index) => signature.offsetOf(index))).toEqual([0, 12, 20, 36]);
    expect([vertices(1), vertices(2)].map((command) => signature.layout.findCommandIndex(command))).toEqual([
      3,
      undefined,
    ]);
    expect(codeOf(() => signature.offsetOf(4))).toBe('invalid-argument');
  });

  test('has a hash of its commands and their order', () => {
    const hashes = [
      [ROOT, DRAW],
      [ROOT, DRAW],
      [DRAW, ROOT],
      [{ ...ROOT, byteCount: 4 }, DRAW],
    ].map((list) => signatureOf(...list).layout.hash);
    expect([hashes[0] === hashes[1], new Set(hashes).size]).toEqual([true, 3]);
  });

  test.each([
    [DRAW, 'invalid-argument'],
    [vertices(0), 'invalid-argument'],
    [vertices(16), 'invalid-argument'],
    [{ ...ROOT, byteCount: 6 }, 'invalid-argument'],
    [{ ...ROOT, byteCount: 68 }, 'invalid-argument'],
    [{ type: 'toString' }, 'invalid-argument'],
    [{ type: 'dispatchRays' }, 'unsupported'],
  ])('refuses to add %j', (command, code) => {
    const layout = layoutOf(DRAW, vertices(0));
    expect(codeOf(() => layout.addIndirectCommand(command))).toBe(code);
    expect(layout.finalize().commands).toEqual([DRAW, vertices(0)]);
  });

  test('is finalized once, with exactly one draw or dispatch, and is of no use before', () => {
    for (const action of [
      () => layoutOf(ROOT).finalize(),
      () => layoutOf(DRAW, { type: 'dispatch' }).finalize(),
      () => layoutOf(vertices(0), { type: 'dispatch' }).finalize(),
      () => layoutOf(DRAW).finalize().finalize(),
      () => layoutOf(DRAW).finalize().addIndirectCommand(ROOT),
      () => layoutOf(DRAW).commands,
    ]) {
      expect(codeOf(action)).toBe('invalid-operation');
    }
    expect(codeOf(() => new IndirectBufferSignature(layoutOf(DRAW)))).toBe('invalid-argument');
  });
});

describe('an indirect writer on memory', () => {
  const signature = signatureOf(ROOT, { type: 'drawIndexed' }).data;
  const make = (options = {}) => {
    const words = new Int32Array(16);
    const memory = new Uint8Array(words.buffer);
    return {
      words,
      writer: new IndirectBufferWriter({ signature, memory, maxSequences: 2, byteStride: 32, ...options }),
    };
  };

  test('writes at the stride and offsets, and moves only when asked and able', () => {
    const { words, writer } = make();
    expect([writer.currentSequenceIndex, writer.nextSequence()]).toEqual([0, true]);
    expect([writer.nextSequence(), writer.seek(2), writer.seek(-1), writer.currentSequenceIndex]).toEqual([
      false,
      false,
      false,
      1,
    ]);
    writer.drawIndexed(3, 4, 5, -6, 7).setRootConstants(Uint32Array.of(1, 2));
    expect([...words]).toEqual([...Array(8).fill(0), 1, 2, 3, 4, 5, -6, 7, 0]);
    expect(codeOf(() => make({ byteStride: 28 }))).toBeUndefined();
  });

  test.each([
    { byteStride: 0 },
    { byteStride: 24 },
    { byteStride: 30 },
    { maxSequences: 0 },
    { maxSequences: 3 },
    { memory: null },
    { byteOffset: 4 },
    { signature: null },
  ])('cannot be made with %j', (options) => {
    expect(codeOf(() => make(options))).toBe('invalid-argument');
  });

  test('writes nothing for a command that the layout lacks, bad values, or once disposed of', () => {
    const { words, writer } = make();
    for (const action of [
      () => writer.draw(3),
      () => writer.setVertexView(0, 1 as never),
      () => writer.setRootConstants(Uint32Array.of(1)),
      () => writer.drawIndexed(3, -1),
      () => writer.drawIndexed(3, 1, 0, 0.5),
    ]) {
      expect(codeOf(action)).toBe('invalid-argument');
    }
    writer.dispose();
    expect([codeOf(() => writer.drawIndexed(3)), words.some(Boolean)]).toEqual(['invalid-operation', false]);
  });
});
