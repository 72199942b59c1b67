import { viewModule } from '../drawing/view-module.js';
import { environmentModule, shadowsModule } from '../lighting/modules.js';
import { meshModule } from '../meshes/mesh-module.js';
import type { ShaderModule } from '../shaders/shader-source.js';
import brdf from './wgsl/brdf.wgsl';
import depth from './wgsl/depth.wgsl';
import depthMasked from './wgsl/depth-masked.wgsl';
import forward from './wgsl/forward.wgsl';
import lighting from './wgsl/lighting.wgsl';
import stages from './wgsl/stages.wgsl';
import surface from './wgsl/surface.wgsl';

const define = (name: string, source: string, ...imports: ShaderModule[]): ShaderModule => ({
  name: `heddle/${name}`,
  source,
  imports,
});

/** The entry points that wrap a material's `surface` and `displace`. */
export function stageModules(): Record<'forward' | 'depth' | 'depthMasked', ShaderModule> {
  const surfaceModule = define('surface', surface, meshModule, viewModule);
  const stagesModule = define('stages', stages, surfaceModule);
  const lightingModule = define('lighting', lighting, define('brdf', brdf), environmentModule, shadowsModule);
  return {
    forward: define('forward', forward, stagesModule, lightingModule),
    depth: define('depth', depth, surfaceModule),
    depthMasked: define('depth-masked', depthMasked, stagesModule),
  };
}
