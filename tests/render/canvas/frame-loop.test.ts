import { createRenderer, FrameLoop, type Renderer } from 'heddle';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';

let renderer: Renderer;
const pass = (ticks: number) => vi.advanceTimersByTimeAsync(16 * ticks);

beforeEach(async () => {
  renderer = await createRenderer({ backend: 'null', workers: 0, width: 4, height: 4 });
  vi.useFakeTimers();
});
afterEach(() => {
  vi.useRealTimers();
  return renderer.dispose();
});

test('it draws once a tick, with the seconds since its first frame, until its renderer is disposed of', async () => {
  const draw = vi.fn();
  new FrameLoop(renderer, draw);
  await pass(3);
  await renderer.dispose();
  await pass(3);
  expect(draw.mock.calls).toEqual([[0], [0.016], [0.032]]);
});

test('the ticks that a slow frame covers are dropped, and not made up for', async () => {
  const draw = vi.fn().mockImplementationOnce(() => new Promise((resolve) => setTimeout(resolve, 160)));
  const loop = new FrameLoop(renderer, draw);
  await pass(5);
  loop.requestFrame();
  await pass(6);
  expect(draw).toHaveBeenCalledTimes(1);
  await pass(2);
  expect(draw).toHaveBeenCalledTimes(3);
});

test('at rest, many requests make one frame, and one made during a frame makes another', async () => {
  const draw = vi.fn();
  const loop = new FrameLoop(renderer, draw, { continuous: false });
  const framesAfter = async (action: () => void) => {
    draw.mockClear();
    action();
    await pass(4);
    return draw.mock.calls.length;
  };
  expect(await framesAfter(() => {})).toBe(1);
  expect(await framesAfter(() => {})).toBe(0);
  expect(await framesAfter(() => [loop.requestFrame(), loop.requestFrame(), loop.resize(8, 2)])).toBe(1);
  expect([renderer.width, renderer.height]).toEqual([8, 2]);
  draw.mockImplementationOnce(() => loop.requestFrame());
  expect(await framesAfter(() => loop.requestFrame())).toBe(2);
  expect(await framesAfter(() => Object.assign(loop, { continuous: true }))).toBe(4);
  expect(await framesAfter(() => [loop.dispose(), loop.requestFrame()])).toBe(0);
});

test('an error is reported once, and the loop rests until it is asked again', async () => {
  const [draw, onError] = [vi.fn().mockRejectedValueOnce(new Error('broken')), vi.fn()];
  const loop = new FrameLoop(renderer, draw, { onError });
  await pass(4);
  expect([draw.mock.calls.length, onError.mock.calls]).toEqual([1, [[new Error('broken')]]]);
  loop.requestFrame();
  await pass(2);
  expect(draw).toHaveBeenCalledTimes(3);
});

test('a size that cannot be, and a missing function, are refused by name', () => {
  const loop = new FrameLoop(renderer, () => {});
  for (const width of [Number.NaN, -5, 0, Infinity, undefined])
    expect(() => loop.resize(width, 4)).toThrow(/the width/);
  expect(() => new FrameLoop(renderer, undefined)).toThrow(/a function that draws/);
});
