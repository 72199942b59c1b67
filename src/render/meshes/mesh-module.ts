import { ShaderStage } from '../../rhi/usage.js';
import type { ShaderModule } from '../shaders/shader-source.js';
import source from './wgsl/mesh.wgsl';

/** World matrices, links, parts, a geometry page and poses. */
export const OBJECT_GROUP_ENTRIES: GPUBindGroupLayoutEntry[] = /* @__PURE__ */ [0, 1, 2, 3, 4].map((binding) => ({
  binding,
  visibility: ShaderStage.VERTEX,
  buffer: { type: 'read-only-storage' },
}));

/** `#include "heddle/mesh"`: `meshVertex`, which gives a scene object's vertex in world space, skinned and morphed. Any thread. */
export const meshModule: ShaderModule = { name: 'heddle/mesh', source, layouts: { 1: OBJECT_GROUP_ENTRIES } };
