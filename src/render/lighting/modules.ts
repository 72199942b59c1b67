import { viewModule } from '../drawing/view-module.js';
import type { ShaderModule } from '../shaders/shader-source.js';
import environment from './wgsl/environment.wgsl';
import lights from './wgsl/lights.wgsl';
import shadows from './wgsl/shadows.wgsl';

export const environmentModule: ShaderModule = {
  name: 'heddle/environment',
  source: environment,
  imports: [viewModule],
};
const lightsModule: ShaderModule = { name: 'heddle/lights', source: lights, imports: [viewModule] };
export const shadowsModule: ShaderModule = { name: 'heddle/shadows', source: shadows, imports: [lightsModule] };
