import { WebGLRenderer } from 'three';
import type { Portrait } from '../../start.js';
import { drawPortrait } from './portrait.js';

export const draw = (size: number): Promise<Portrait> => drawPortrait(new WebGLRenderer({ antialias: true }), size);
