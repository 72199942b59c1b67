import type { AssetBuilder } from '../builder.js';
import { ASSET_TYPES } from '../catalog.js';
import { isBelow } from '../processor/paths.js';
import { filesNamedBy } from './named-files.js';
import { oneJob, respond } from './outputs.js';

// The work is behind import(), so that a build with nothing to do loads none of it.

const gltf: AssetBuilder = {
  id: 'heddle.gltf',
  name: 'glTF',
  version: 1,
  patterns: ['*.gltf', '*.glb'],
  createJobs(request) {
    // The job refuses any other file, so the processor is not to read it either.
    const isAllowed = (path: string): boolean => request.scanFolders.some((folder) => isBelow(path, folder));
    return oneJob('model', request, filesNamedBy(request.fullPath).filter(isAllowed));
  },
  processJob: (request) => respond(request, async (outputs) => (await import('./build-gltf.js')).buildGltf(outputs)),
};

const image: AssetBuilder = {
  id: 'heddle.image',
  name: 'Image',
  version: 1,
  patterns: ['*.png', '*.jpg', '*.jpeg', '*.webp', '*.tif', '*.tiff'],
  createJobs: (request) => oneJob('texture', request),
  processJob: (request) => respond(request, async (outputs) => (await import('./build-image.js')).buildImage(outputs)),
};

/** For files that are best as they are. */
const copy: AssetBuilder = {
  id: 'heddle.copy',
  name: 'Copy',
  version: 1,
  patterns: ['*.hdr', '*.ktx2'],
  createJobs: (request) => oneJob('copy', request),
  processJob: ({ fullPath }) => {
    const productAssetType = /\.ktx2$/i.test(fullPath) ? ASSET_TYPES.Ktx2 : ASSET_TYPES.File;
    const product = { productFileName: fullPath, productAssetType, productSubID: 0, dependenciesHandled: true };
    return { resultCode: 'success', outputProducts: [product] };
  },
};

const prefab: AssetBuilder = {
  id: 'heddle.prefab',
  name: 'Prefab',
  version: 1,
  patterns: ['*.prefab'],
  createJobs: async (request) =>
    oneJob('unfold', request, (await import('./prefabs/build-prefab.js')).prefabsReadFor(request)),
  processJob: (request) =>
    respond(request, async (outputs) => (await import('./prefabs/build-prefab.js')).buildPrefab(outputs)),
};

export type SourceKind = 'Shader' | 'MaterialType' | 'Material' | 'Pass';

const sourceBuilder = (kind: SourceKind, ...patterns: string[]): AssetBuilder => ({
  id: `heddle.${kind.toLowerCase()}`,
  name: kind,
  version: 1,
  patterns,
  createJobs: async (request) =>
    oneJob('check', request, await (await import('./build-source.js')).filesReadFor(kind, request)),
  processJob: (request) =>
    respond(request, async (outputs) => (await import('./build-source.js')).buildSource(kind, outputs)),
});

export const BUILT_IN_BUILDERS: readonly AssetBuilder[] = [
  gltf,
  image,
  copy,
  prefab,
  sourceBuilder('Shader', '*.shader', '*.shadervariantlist'),
  sourceBuilder('MaterialType', '*.materialtype'),
  sourceBuilder('Material', '*.material'),
  sourceBuilder('Pass', '*.pass'),
];
