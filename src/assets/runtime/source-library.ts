import { createFileLoader } from '../../render/materials/files/file-loader.js';
import type { MaterialLoader, MaterialLoaderOptions } from '../../render/materials/material-loader.js';
import type { Texture } from '../../render/textures/texture.js';
import { fail } from '../../shared/errors.js';
import type { SourceProduct } from '../formats/products.js';
import { readerOptions, sourcePath, sourceUrl } from '../source-urls.js';

/** Each edit of a live session adds one. A dropped one costs only the sharing with what it has loaded. */
const MAX_SHELVES = 8;

/** Files that agree with each other, and a loader that reads each of them once. */
export interface Shelf {
  readonly texts: Map<string, string>;
  readonly options: MaterialLoaderOptions;
  readonly loader: MaterialLoader;
}

/**
 * Lets built materials share their types, and so their pipelines. Each product has its own copy of the files that it was
 * checked with. Copies differ after an edit, or when one product is the last good one, and such products get apart.
 */
export class SourceLibrary {
  private readonly shelves: Shelf[] = [];

  constructor(private readonly texture: (path: string, colorSpace: 'srgb' | 'linear') => Promise<Texture>) {}

  /** Gives the shelf that now holds the product, and the URL that its loader knows the source by. */
  shelve(source: string, { files, images }: SourceProduct): [Shelf, URL] {
    const agrees = ({ texts }: Shelf): boolean => files.every(([path, text]) => (texts.get(path) ?? text) === text);
    const shelf = this.shelves.find(agrees) ?? this.addShelf();
    for (const [path, text] of files) shelf.texts.set(path, text);
    for (const path of images) shelf.texts.set(path, '');
    return [shelf, sourceUrl(source)];
  }

  private addShelf(): Shelf {
    const texts = new Map<string, string>();
    const read = async (url: URL): Promise<{ name: string; bytes: Uint8Array }> => {
      const name = sourcePath(url);
      return {
        name,
        bytes: new TextEncoder().encode(texts.get(name) ?? fail('not-found', `there is no file ${name}`)),
      };
    };
    const options = readerOptions({ read, texture: (url, colorSpace) => this.texture(sourcePath(url), colorSpace) });
    this.shelves.unshift({ texts, options, loader: createFileLoader(options) });
    this.shelves.splice(MAX_SHELVES);
    return this.shelves[0];
  }
}
