import { fail } from '../../shared/errors.js';
import { Texture } from '../textures/texture.js';
import type { TextureOptions } from '../textures/texture-data.js';

/**
 * A texture that shows a video element's current picture, and is uploaded only when that changes. It has no mipmaps
 * unless asked. Until the video has a picture, materials show their fallback.
 * Main thread only. It needs a page, so it cannot run in a worker.
 *
 * @example
 * ```ts
 * const material = createMaterial({ baseColorTexture: new VideoTexture(video) });
 * ```
 */
export class VideoTexture extends Texture {
  private request = 0;
  private readonly listening = new AbortController();

  constructor(
    readonly video: HTMLVideoElement,
    options: TextureOptions = {},
  ) {
    super({ image: video }, { name: 'video', mipmaps: false, ...options });
    if (!video.requestVideoFrameCallback) fail('invalid-argument', `texture "${this.name}" takes a video element`);
    const follow = (): void => {
      this.request = video.requestVideoFrameCallback(() => {
        this.update();
        follow();
      });
    };
    follow();
    // A paused video that is in no document may never present the picture that it loads or seeks to.
    for (const type of ['loadeddata', 'seeked']) {
      video.addEventListener(type, () => this.update(), { signal: this.listening.signal });
    }
  }

  /** The video plays on. */
  override dispose(): void {
    this.video.cancelVideoFrameCallback(this.request);
    this.listening.abort();
    super.dispose();
  }
}
