import type { RenderFrame } from '../frame.js';

/**
 * Has the textures in a frame's shader resource groups uploaded along with those of its materials. They are bound only
 * once the graph is compiled, when it is too late to wait for a loader.
 */
export function admitTextures({ scene, shaders, views }: RenderFrame): void {
  if (scene.srg.textures) shaders.admit(scene.srg);
  for (const { srg } of views) if (srg.textures) shaders.admit(srg);
  for (const { pipeline } of scene.pipelineSet.entries) {
    for (const { srg } of pipeline.passes) if (srg.textures) shaders.admit(srg);
    for (const { srg } of pipeline.views.values()) if (srg.textures) shaders.admit(srg);
  }
  for (const state of scene.drawPackets.states) if (state?.srgs) for (const srg of state.srgs) shaders.admit(srg);
}
