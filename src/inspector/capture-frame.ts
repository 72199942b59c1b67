import { captureNextFrame } from '../main/capture/capture-next-frame.js';
import { askForFrame, type InspectorTarget, runtimeOf } from './target.js';

/**
 * Saves the next frame that begins, with its graph, streams, pipelines and resources, as the bytes of a capture file.
 * The renderer or runtime must have been created with `capture: true`. A `FrameLoop` at rest is woken. Main thread only.
 *
 * @example
 * ```ts
 * const [file] = await Promise.all([captureFrame(renderer), renderer.render(scene)]);
 * ```
 */
export async function captureFrame(target: InspectorTarget): Promise<Uint8Array<ArrayBuffer>> {
  const file = captureNextFrame(runtimeOf(target));
  askForFrame(target);
  return file;
}
