type Encoder = GPURenderPassEncoder | GPURenderBundleEncoder;

interface Tally {
  triangles: number;
  indirect: { buffer: GPUBuffer; offset: number }[];
}

const newTally = (): Tally => ({ triangles: 0, indirect: [] });

function watchDraws(prototype: Encoder, tallyOf: (encoder: Encoder) => Tally): void {
  for (const name of ['draw', 'drawIndexed'] as const) {
    const draw: (...numbers: number[]) => undefined = prototype[name];
    prototype[name] = function (this: Encoder, vertices: number, instances = 1, ...rest: number[]) {
      tallyOf(this).triangles += (vertices / 3) * instances;
      return draw.call(this, vertices, instances, ...rest);
    };
  }
  for (const name of ['drawIndirect', 'drawIndexedIndirect'] as const) {
    const draw = prototype[name];
    prototype[name] = function (this: Encoder, buffer: GPUBuffer, offset: number) {
      tallyOf(this).indirect.push({ buffer, offset });
      return draw.call(this, buffer, offset);
    };
  }
}

/**
 * Counts the triangles that reach WebGPU. Bundles are watched from the start, since they are recorded once.
 * Passes are watched only from `begin`, after the timed frames.
 */
export class TriangleCounter {
  private readonly tallies = new WeakMap<object, Tally>();
  private readonly frame = [newTally()];

  constructor() {
    const tallyOf = (encoder: object): Tally => {
      if (!this.tallies.has(encoder)) this.tallies.set(encoder, newTally());
      return this.tallies.get(encoder) as Tally;
    };
    watchDraws(GPURenderBundleEncoder.prototype, tallyOf);
    const { tallies } = this;
    const { finish } = GPURenderBundleEncoder.prototype;
    GPURenderBundleEncoder.prototype.finish = function (descriptor = {}) {
      const bundle = finish.call(this, descriptor);
      tallies.set(bundle, tallyOf(this));
      return bundle;
    };
    const { createBuffer } = GPUDevice.prototype;
    GPUDevice.prototype.createBuffer = function (descriptor) {
      const { usage } = descriptor;
      const isIndirect = usage & GPUBufferUsage.INDIRECT;
      return createBuffer.call(
        this,
        isIndirect ? { ...descriptor, usage: usage | GPUBufferUsage.COPY_SRC } : descriptor,
      );
    };
  }

  begin(): void {
    const { frame, tallies } = this;
    watchDraws(GPURenderPassEncoder.prototype, () => frame[0]);
    const { executeBundles } = GPURenderPassEncoder.prototype;
    GPURenderPassEncoder.prototype.executeBundles = function (bundles) {
      for (const bundle of bundles) frame.push(tallies.get(bundle) as Tally);
      return executeBundles.call(this, bundles);
    };
  }

  /** Since `begin`. The arguments of indirect draws are read back from the GPU. */
  async total(device: GPUDevice): Promise<number> {
    let triangles = this.frame.reduce((sum, tally) => sum + tally.triangles, 0);
    const indirect = this.frame.flatMap((tally) => tally.indirect);
    if (indirect.length === 0) return triangles;
    const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
    const copy = device.createBuffer({ size: 8 * indirect.length, usage });
    const encoder = device.createCommandEncoder();
    for (const [at, { buffer, offset }] of indirect.entries())
      encoder.copyBufferToBuffer(buffer, offset, copy, 8 * at, 8);
    device.queue.submit([encoder.finish()]);
    await copy.mapAsync(GPUMapMode.READ);
    const words = new Uint32Array(copy.getMappedRange());
    for (let at = 0; at < words.length; at += 2) triangles += (words[at] / 3) * words[at + 1];
    return triangles;
  }
}
