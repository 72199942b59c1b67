import { MAX_ROOT_CONSTANT_BYTES } from '../shared/commands/command-table.js';

/** What a device can do. Asking for something that it cannot is an `unsupported` error. */
export interface Capabilities {
  /** How root constants reach a shader. Both ways draw the same. */
  readonly rootConstants: 'immediates' | 'uniform';
  /** Whether an indirect draw may have a first instance other than 0. */
  readonly indirectFirstInstance: boolean;
  /** Whether timestamp queries, and so `gpuTiming`, work. */
  readonly timestamps: boolean;
  /** Whether a sampler may filter 32-bit float images. */
  readonly float32Filterable: boolean;
  /** WebGPU has none of the rest. */
  readonly pipelineStatistics: false;
  readonly preciseOcclusion: false;
  readonly rayTracing: false;
  readonly shadingRate: false;
  readonly bindless: false;
}

export function capabilitiesOf(device: GPUDevice, optionalFeatures: boolean): Capabilities {
  const has = (feature: GPUFeatureName): boolean => optionalFeatures && device.features.has(feature);
  const hasImmediates = optionalFeatures && device.limits.maxImmediateSize >= MAX_ROOT_CONSTANT_BYTES;
  return {
    rootConstants: hasImmediates ? 'immediates' : 'uniform',
    indirectFirstInstance: has('indirect-first-instance'),
    timestamps: has('timestamp-query'),
    float32Filterable: has('float32-filterable'),
    pipelineStatistics: false,
    preciseOcclusion: false,
    rayTracing: false,
    shadingRate: false,
    bindless: false,
  };
}

const WANTED_FEATURES =
  /^(texture-(compression-(bc|etc2|astc)|formats)|float32-|depth|timestamp-query$|indirect-first|rg11b10|bgra8|shader-f16|clip-dist|dual-source|core-features)/;

/** Asks for the standard features that the adapter has, and for its highest limits. */
export function bestDeviceDescriptor(adapter: GPUAdapter): GPUDeviceDescriptor {
  const requiredLimits: Record<string, number> = {};
  for (const name in adapter.limits) {
    const value: unknown = Reflect.get(adapter.limits, name);
    if (name.startsWith('max') && typeof value === 'number') requiredLimits[name] = value;
  }
  const requiredFeatures = [...adapter.features].filter((name) => WANTED_FEATURES.test(name)) as GPUFeatureName[];
  return { requiredFeatures, requiredLimits };
}
