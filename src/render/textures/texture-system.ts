import { Image } from '../../rhi/images/image.js';
import { ImagePool } from '../../rhi/images/image-pool.js';
import type { Rhi } from '../../rhi/rhi.js';
import { ImageUsage } from '../../rhi/usage.js';
import { Owned } from '../../shared/disposable.js';
import { fail, HeddleError, messageOf } from '../../shared/errors.js';
import { checkSource, type Texture, type TextureObserver } from './texture.js';
import type { TextureLoader, TextureStream } from './texture-data.js';
import { describeImage, type TextureData, upload } from './texture-upload.js';

/** A texture as one renderer has it. */
export interface TextureMirror {
  readonly texture: Texture;
  /** Replaced when the texture's size or format changes. Absent before it has loaded, and after it is disposed of. */
  readonly image: Image | undefined;
  /** Whether frames draw into the image, so that whoever samples it must tell the frame graph. */
  readonly isOutput: boolean;
  /** Present while its loader runs. Never rejects. */
  readonly loading: Promise<void> | undefined;
}

type Mirror = { -readonly [Key in keyof TextureMirror]: TextureMirror[Key] } & {
  readonly observer: TextureObserver;
  users: number;
  /** The rows that are out of date. `bottom` is 0 for none, and infinite if the source must be read again. */
  top: number;
  bottom: number;
  /** What the loader gave, until it is uploaded. */
  loaded?: TextureData;
  /** The last image of a stream's that was shown, and one that waits to be. */
  streamed?: Image;
  next?: Image;
};

/** The GPU copies of the textures that a renderer uses. Main thread only. */
export class TextureSystem extends Owned {
  /** Holds every image that was made for a texture. */
  readonly pool: ImagePool;
  /** Rises whenever a mirror gets another image. */
  version = 0;
  private readonly mirrors = new Map<Texture, Mirror>();
  private readonly stale = new Set<Mirror>();
  private readonly loading = new Set<Mirror>();
  private readonly failures: HeddleError[] = [];

  constructor(
    private readonly rhi: Rhi,
    private readonly onReady: () => void = () => {},
  ) {
    super();
    this.pool = new ImagePool(rhi, {
      name: 'textures',
      usage: ImageUsage.TEXTURE_BINDING | ImageUsage.RENDER_ATTACHMENT,
    });
  }

  /** Counts a user. The first uploads the texture, or starts its loader. */
  acquire(texture: Texture): TextureMirror {
    const mirror = this.mirrors.get(texture) ?? this.add(texture);
    mirror.users++;
    return mirror;
  }

  /** The next `update` frees a mirror that has no user. */
  release({ texture }: TextureMirror): void {
    const mirror = this.mirrors.get(texture);
    if (mirror && --mirror.users === 0) this.stale.add(mirror);
  }

  /**
   * Applies changes to textures; once a frame, before it records. With `wait` it returns a promise while loaders run, and
   * a texture that failed is thrown, once. Without, that is a warning.
   */
  update(options?: { wait?: boolean }): Promise<void> | undefined {
    if (this.rhi.phase === 'recording') fail('invalid-operation', 'textures are updated before a frame records');
    if (this.stale.size + this.loading.size + this.failures.length === 0) return;
    const wait = options?.wait;
    for (const mirror of this.stale) {
      this.stale.delete(mirror);
      if (mirror.next) this.adopt(mirror, mirror.next);
      if (mirror.users > 0) this.refresh(mirror);
      else this.remove(mirror);
    }
    if (wait && this.loading.size > 0) {
      const loads = Promise.all([...this.loading].map(({ loading }) => loading));
      return this.rhi.devices[0].guard(loads).then(() => this.update({ wait }));
    }
    const failure = wait ? this.failures.shift() : undefined;
    while (this.failures.length > 0) this.rhi.onWarning(messageOf(this.failures.shift()));
    if (failure) throw failure;
  }

  dispose(): void {
    for (const mirror of this.mirrors.values()) this.remove(mirror);
    this.stale.clear();
    this.pool.dispose();
  }

  private add(texture: Texture): Mirror {
    const observer: TextureObserver = (top = 0, bottom = Infinity) => {
      mirror.top = Math.min(mirror.top, top);
      mirror.bottom = Math.max(mirror.bottom, bottom);
      this.stale.add(mirror);
      this.onReady();
    };
    const blank = { image: undefined, isOutput: false, loading: undefined, users: 0, top: 0, bottom: Infinity };
    const mirror: Mirror = { ...blank, texture, observer };
    texture.observers.add(observer);
    this.mirrors.set(texture, mirror);
    this.refresh(mirror);
    return mirror;
  }

  private remove(mirror: Mirror): void {
    this.stopLoading(mirror);
    this.setImage(mirror, undefined);
    mirror.next?.dispose();
    mirror.texture.observers.delete(mirror.observer);
    this.mirrors.delete(mirror.texture);
  }

  private stopLoading(mirror: Mirror): void {
    mirror.loading = undefined;
    this.loading.delete(mirror);
  }

  private setImage(mirror: Mirror, image: Image | undefined, isOutput = false): void {
    if (mirror.image === image && mirror.isOutput === isOutput) return;
    const old = mirror.image;
    if (old && old !== image && (old.pool === this.pool || old === mirror.streamed)) old.dispose();
    mirror.image = image;
    mirror.isOutput = isOutput;
    this.version++;
  }

  private refresh(mirror: Mirror): void {
    const { texture, top, bottom, loaded } = mirror;
    const { source } = texture;
    if (bottom === 0 && !loaded) return;
    // Images cannot be written while a frame records.
    if (this.rhi.phase === 'recording') return void this.stale.add(mirror);
    Object.assign(mirror, { top: Infinity, bottom: 0, loaded: undefined });
    this.stopLoading(mirror);
    try {
      if (bottom === 0 && loaded) this.show(mirror, loaded, 0, Infinity);
      else if (typeof source === 'function') this.load(mirror, source);
      else if (source && 'stream' in source) this.stream(mirror, source);
      else if (source && !(source instanceof Image)) this.show(mirror, source, top, bottom);
      else if (source && source.rhi !== this.rhi) fail('invalid-argument', 'its image belongs to another renderer');
      else this.setImage(mirror, source, !!source);
    } catch (error) {
      this.report(mirror, error);
    }
  }

  private load(mirror: Mirror, loader: TextureLoader): void {
    const { devices } = this.rhi;
    const features = new Set([...devices[0].features].filter((name) => devices.every((d) => d.features.has(name))));
    this.follow(mirror, async (isWanted) => {
      const data = await loader(features);
      if (!isWanted()) return;
      checkSource(mirror.texture.name, data);
      mirror.loaded = data;
      // A frame may be using the old image. Where there is none, the pixels need not be held until the next.
      if (mirror.image) this.stale.add(mirror);
      else this.refresh(mirror);
    });
  }

  private stream(mirror: Mirror, source: TextureStream): void {
    const show = (image: Image): void => {
      // A frame may be using the old image, so the next update swaps them.
      if (mirror.image && mirror.image !== image) {
        if (mirror.next !== image) mirror.next?.dispose();
        mirror.next = image;
        this.stale.add(mirror);
      } else this.adopt(mirror, image);
      this.onReady();
    };
    this.follow(mirror, (isWanted) => source.stream({ rhi: this.rhi, show, isWanted }));
  }

  private adopt(mirror: Mirror, image: Image): void {
    this.setImage(mirror, image);
    mirror.streamed = image;
    mirror.next = undefined;
  }

  /** Counts the mirror as loading until the work ends, or other work takes its place. */
  private follow(mirror: Mirror, work: (isWanted: () => boolean) => Promise<void>): void {
    let loading: Promise<void> | undefined;
    const isWanted = (): boolean => !loading || mirror.loading === loading;
    loading = work(isWanted)
      .catch((error: unknown) => isWanted() && this.report(mirror, error))
      .then(() => {
        if (isWanted()) this.stopLoading(mirror);
        this.onReady();
      });
    mirror.loading = loading;
    this.loading.add(mirror);
  }

  private show(mirror: Mirror, data: TextureData, top: number, bottom: number): void {
    const descriptor = describeImage(mirror.texture, data);
    if (descriptor.width === 0) return;
    const { width, height, format, mipLevels = 1, usage = 0 } = descriptor;
    const isOutput = !('pixels' in data || 'image' in data);
    const old = mirror.image;
    const fits = old?.pool === this.pool && old.width === width && old.height === height && old.format === format;
    if (fits && old.mipLevels === mipLevels && (old.usage & usage) === usage && mirror.isOutput === isOutput) {
      upload(old, data, top, bottom);
      return;
    }

    const image = this.pool.createImage(descriptor);
    try {
      upload(image, data, 0, Infinity);
    } catch (error) {
      image.dispose();
      throw error;
    }
    this.setImage(mirror, image, isOutput);
  }

  private report({ texture }: Mirror, cause: unknown): void {
    const code = cause instanceof HeddleError ? cause.code : 'invalid-file';
    this.failures.push(new HeddleError(code, `cannot show texture "${texture.name}": ${messageOf(cause)}`, { cause }));
  }
}
