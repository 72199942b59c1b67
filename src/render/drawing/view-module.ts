import type { ShaderModule } from '../shaders/shader-source.js';
import source from './view.wgsl';

/** `#include "heddle/view"`: the uniform `view`, with the matrices, position and size of the view being drawn. Any thread. */
export const viewModule: ShaderModule = { name: 'heddle/view', source };
