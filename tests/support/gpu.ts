import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { createRhi, type RhiOptions } from '../../src/rhi/create-rhi.js';
import type { Rhi } from '../../src/rhi/rhi.js';

/**
 * One real RHI for a file or a `describe` block, as `gpu.rhi` inside its tests. A warning, which includes any WebGPU
 * error that nothing caught, fails the test unless the test takes it out of `gpu.warnings`.
 */
export function useGpu(options: RhiOptions = {}): { rhi: Rhi; warnings: string[] } {
  const gpu = { rhi: undefined as unknown as Rhi, warnings: [] as string[] };
  beforeAll(async () => {
    gpu.rhi = await createRhi({ onWarning: (message) => gpu.warnings.push(message), ...options });
  });
  afterEach(async () => {
    gpu.rhi.endFrame();
    await Promise.all(gpu.rhi.devices.map((device) => device.idle()));
    expect(gpu.warnings.splice(0)).toEqual([]);
  });
  afterAll(() => gpu.rhi?.dispose());
  return gpu;
}

/** Encodes with WebGPU itself, and submits. */
export function submit(rhi: Rhi, encode: (encoder: GPUCommandEncoder) => void, deviceIndex = 0): void {
  const { native } = rhi.devices[deviceIndex];
  const encoder = native.createCommandEncoder();
  encode(encoder);
  native.queue.submit([encoder.finish()]);
}

/** The four bytes of a pixel in tight RGBA rows. */
export const pixelAt = (pixels: Uint8Array, width: number, x: number, y: number): number[] => [
  ...pixels.subarray((y * width + x) * 4, (y * width + x + 1) * 4),
];

/** A WGSL vertex stage whose three vertices cover the target. */
export const COVER_WGSL = `
@vertex fn cover(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
  return vec4f(vec2f(vec2u(i & 1u, i >> 1u)) * 4.0 - 1.0, 0.5, 1.0);
}`;
