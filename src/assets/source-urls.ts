import type { MaterialLoaderOptions } from '../render/materials/material-loader.js';
import { fullScreenModule } from '../render/passes/full-screen-triangle-pass.js';

// The readers of shader, material and pass files follow references by URL. These URLs stand for paths in the scan
// folders, so that a reference means the same at build time and at run time, and none can leave them.

const SOURCE_ROOT = 'asset://sources/';

export const sourceUrl = (path: string): URL => new URL(path.split('/').map(encodeURIComponent).join('/'), SOURCE_ROOT);

export const sourcePath = (url: URL): string => decodeURIComponent(url.pathname.slice(1));

/** A `.shader` may be a pass's, so it can include what those do. */
export const readerOptions = (files: MaterialLoaderOptions['files']): MaterialLoaderOptions => ({
  root: new URL(SOURCE_ROOT),
  imports: [fullScreenModule],
  files,
});
