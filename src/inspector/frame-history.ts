import { dumpFrame, type FrameGraphDump } from '../main/dump.js';
import type { FrameRecord } from '../main/frame-runner.js';
import type { Runtime } from '../main/runtime.js';
import type { FrameStatistics } from '../main/statistics.js';
import { traceFrames } from '../main/trace/frame-tracer.js';
import type { TracedFrame } from '../main/trace/span.js';
import { ResourcePool } from '../rhi/resource-pool.js';
import { SwapChain } from '../rhi/swap-chain.js';
import { Owned } from '../shared/disposable.js';
import { PREVIEW_POOL } from './preview/sample-texels.js';

export const HISTORY_LENGTH = 120;

/** A frame that the inspector can show. */
export interface SeenFrame extends TracedFrame {
  readonly statistics: FrameStatistics;
  /** Made when first asked for. */
  graph(): FrameGraphDump;
  /** In pools, transients and swap chains. */
  readonly gpuBytes: number;
  readonly heapBytes: number;
  isSettled: boolean;
}

export const gpuMsOf = ({ spans }: TracedFrame): number | undefined =>
  spans.reduce<number | undefined>(
    (sum, { kind, start, end }) => (kind === 'gpu' ? (sum ?? 0) + end - start : sum),
    undefined,
  );

function gpuBytesOf({ rhi }: Runtime): number {
  let bytes = 0;
  for (const owned of rhi.owned) {
    if (owned instanceof ResourcePool && owned.name !== PREVIEW_POOL) bytes += owned.reservedBytes;
    else if (owned instanceof SwapChain) bytes += owned.imageCount * owned.currentImage.byteSize;
  }
  return bytes;
}

/** The latest frames of a runtime. While it is paused it traces nothing. */
export class FrameHistory extends Owned {
  readonly frames: SeenFrame[] = [];
  private stopTracing: (() => void) | undefined;

  constructor(
    private readonly runtime: Runtime,
    private readonly onChange: () => void,
  ) {
    super();
  }

  get isPaused(): boolean {
    return this.stopTracing === undefined;
  }

  /** The newest frame whose GPU times are in, or else the newest. */
  get latest(): SeenFrame | undefined {
    return this.frames.findLast(({ isSettled }) => isSettled) ?? this.frames.at(-1);
  }

  resume(gpuTiming: boolean): void {
    const stopEarlier = this.stopTracing;
    this.stopTracing = traceFrames(this.runtime, gpuTiming, (frame) => this.add(frame));
    stopEarlier?.();
  }

  pause(): void {
    this.stopTracing?.();
    this.stopTracing = undefined;
  }

  dispose(): void {
    this.pause();
    this.frames.length = 0;
  }

  private add(traced: TracedFrame): void {
    const { runtime, frames } = this;
    const { statistics } = traced;
    if (!statistics) return;
    const record = runtime.runner.lastFrame;
    let dump: FrameGraphDump | undefined;
    const frame: SeenFrame = {
      ...traced,
      statistics,
      graph: () => (dump ??= dumpFrame(record as FrameRecord)),
      gpuBytes: gpuBytesOf(runtime),
      heapBytes: runtime.jobs.heap.bytes.length,
      isSettled: false,
    };
    if (frames.push(frame) > HISTORY_LENGTH) frames.shift();
    void traced.settled.then(() => {
      frame.isSettled = true;
      this.onChange();
    });
  }
}
