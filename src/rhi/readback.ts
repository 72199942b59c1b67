import { fail, messageOf } from '../shared/errors.js';
import type { Device } from './device.js';
import { BufferUsage } from './usage.js';

const MAP_READ = 1;
const MAX_SPARES = 3;
const MAX_SPARE_BYTES = 64 << 20;
/** How long after a refused map the news of a lost device may come. */
const LOSS_NOTICE_MS = 200;

/** Staging buffers at rest, so that reading every frame creates none. */
const spares = /* @__PURE__ */ new WeakMap<Device, GPUBuffer[]>();

function sparesOf(device: Device): GPUBuffer[] {
  const known = spares.get(device);
  if (known) return known;
  const list: GPUBuffer[] = [];
  spares.set(device, list);
  device.lost.then(() => {
    for (const buffer of list.splice(0)) buffer.destroy();
  });
  return list;
}

/**
 * Submits `copy` at once, so that the result shows the work submitted so far and none after, and hands the `size`
 * bytes that it wrote to `take`, which must not keep them.
 */
export async function readBack<T>(
  device: Device,
  name: string,
  size: number,
  copy: (encoder: GPUCommandEncoder, staging: GPUBuffer) => void,
  take: (bytes: Uint8Array<ArrayBuffer>) => T,
): Promise<T> {
  if (device.loss) throw device.loss;
  const list = sparesOf(device);
  const spare = list.findIndex((buffer) => buffer.size >= size && buffer.size <= 4 * size);
  let staging!: GPUBuffer;
  const verdict = device.errorsOf(`cannot read "${name}"`, () => {
    const usage = MAP_READ | BufferUsage.COPY_DST;
    staging = spare < 0 ? device.native.createBuffer({ label: 'readback', size, usage }) : list.splice(spare, 1)[0];
    const encoder = device.native.createCommandEncoder();
    copy(encoder, staging);
    device.queue.submit([encoder.finish()]);
  });
  let mapped!: Promise<unknown>;
  // Mapping a buffer that could not be made raises a second error, which would go uncaptured.
  device.errorsOf(name, () => {
    mapped = staging.mapAsync(MAP_READ, 0, size).then(
      () => undefined,
      (error: unknown) => error,
    );
  });
  try {
    const [error, refusal] = await device.guard(Promise.all([verdict, mapped]));
    if (error) throw error;
    if (refusal) {
      await device.guard(new Promise((resolve) => setTimeout(resolve, LOSS_NOTICE_MS)));
      fail('gpu-error', `cannot read "${name}": ${messageOf(refusal)}`, refusal);
    }
    // The device can be destroyed between the map and this line, which unmaps the buffer.
    if (staging.mapState !== 'mapped') throw await device.lost;
    const result = take(new Uint8Array(staging.getMappedRange(0, size)));
    staging.unmap();
    if (staging.size > MAX_SPARE_BYTES) staging.destroy();
    else if (list.push(staging) > MAX_SPARES) list.shift()?.destroy();
    return result;
  } catch (error) {
    staging.destroy();
    throw error;
  }
}
