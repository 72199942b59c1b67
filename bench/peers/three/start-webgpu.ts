import { WebGPURenderer } from 'three/webgpu';
import type { Portrait } from '../../start.js';
import { drawPortrait } from './portrait.js';

export const draw = (size: number): Promise<Portrait> =>
  drawPortrait(new WebGPURenderer({ antialias: true }).init(), size);
