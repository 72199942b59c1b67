import { animate, type FloorMemory } from './floor-kernel.js';

function serve(memory: FloorMemory): void {
  const { boxes, signals, time } = memory;
  const count = boxes.length / 8;
  for (let done = 0; ; ) {
    Atomics.wait(signals, 0, done);
    signals[2] = animate(memory, count >> 1, count, time[0]);
    Atomics.store(signals, 1, ++done);
  }
}

if (typeof process === 'object') {
  const { parentPort } = await import('node:worker_threads');
  parentPort?.once('message', serve).postMessage('listening');
} else {
  addEventListener('message', ({ data }) => serve(data));
  postMessage('listening');
}
