// The readers of shader, material and pass files follow references by URL. These URLs stand for paths in the scan
// folders, so that a reference means the same at build time and at run time, and none can leave them.

export const SOURCE_ROOT = 'asset://sources/';

export const sourceUrl = (path: string): URL => new URL(path.split('/').map(encodeURIComponent).join('/'), SOURCE_ROOT);

export const sourcePath = (url: URL): string => decodeURIComponent(url.pathname.slice(1));
