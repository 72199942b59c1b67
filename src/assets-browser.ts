// What `heddle/assets` is in a browser: the run-time loader alone.

export type { AssetCatalog, AssetInfo } from './assets/catalog.js';
export { type Assets, type AssetsOptions, openAssets } from './assets/runtime/assets.js';
export { type ErrorCode, HeddleError } from './shared/errors.js';
