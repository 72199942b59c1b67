import type { Runtime } from '../../main/runtime.js';
import type { ShaderResourceGroup } from '../shaders/shader-resource-group.js';
import type { ShaderSystem } from '../shaders/shader-system.js';

/** The part of a renderer's frame that every pass can rely on. */
export interface PassFrame {
  readonly runtime: Runtime;
  readonly shaders: ShaderSystem;
  readonly sceneSrg?: ShaderResourceGroup;
  readonly waitForResources: boolean;
}

/** The part of a view that every pass can rely on. */
export interface PassView {
  readonly srg: ShaderResourceGroup;
}
