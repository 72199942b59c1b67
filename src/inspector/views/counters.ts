import { html } from '../dom.js';
import { formatBytes, formatCount, formatMs } from '../format.js';
import { gpuMsOf, type SeenFrame } from '../frame-history.js';

type Counter = readonly [label: string, meaning: string, read: (frame: SeenFrame) => string];

function gpuTime(frame: SeenFrame): string {
  const ms = gpuMsOf(frame);
  return ms === undefined ? '–' : formatMs(ms);
}

const COUNTERS: readonly Counter[] = [
  ['Frame', 'From its start to its last submit, waits included', ({ start, end }) => formatMs(end - start)],
  ['GPU', 'The sum of its scopes on the GPU', gpuTime],
  ['Draws', 'After equal ones were merged', ({ statistics }) => formatCount(statistics.draws)],
  ['Triangles', 'Of direct draws', ({ statistics }) => formatCount(statistics.triangles)],
  ['Calls', 'WebGPU calls', ({ statistics }) => formatCount(statistics.gpuCalls)],
  [
    'Bundle hits',
    'Contexts replayed from a render bundle, of all contexts',
    ({ statistics }) => `${statistics.bundleHits} / ${statistics.contexts}`,
  ],
  ['Uploads', 'Bytes sent to the GPU', ({ statistics }) => formatBytes(statistics.uploadedBytes)],
  ['Transients', 'After aliasing', ({ statistics }) => formatBytes(statistics.transientBytes)],
  ['GPU memory', 'Pools, transients and swap chains', ({ gpuBytes }) => formatBytes(gpuBytes)],
  ['Heap', 'The memory that the threads share', ({ heapBytes }) => formatBytes(heapBytes)],
];

/** The figures of one frame. */
export class Counters {
  private readonly values = COUNTERS.map(() => html('dd', {}, '–'));
  readonly element = html(
    'dl',
    'counters',
    ...COUNTERS.map(([label, title], index) => html('div', { title }, html('dt', {}, label), this.values[index])),
  );

  show(frame: SeenFrame): void {
    COUNTERS.forEach(([, , read], index) => {
      this.values[index].textContent = read(frame);
    });
  }
}
