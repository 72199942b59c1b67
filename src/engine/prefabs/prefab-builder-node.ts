import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { AssetBuilder, PathDependency, SourceRequest } from '../../assets/builder.js';
import { oneJob, respond } from '../../assets/builders/outputs.js';
import { isContained } from '../../assets/catalog.js';
import { needsOf, PREFAB_TYPE, PREFAB_VERSION, type PrefabData } from './prefab-data.js';

/** `tried` gets every place that it looks in, since a file that appears in one changes the result. */
async function compile({ sourceFile, scanFolders }: SourceRequest, tried: string[] = []): Promise<PrefabData> {
  const { compilePrefab } = await import('./compile-prefab.js');
  return compilePrefab(sourceFile, (path) => {
    for (const folder of isContained(path) ? scanFolders : []) {
      const file = join(folder, path);
      tried.push(file);
      if (statSync(file, { throwIfNoEntry: false })?.isFile()) return readFileSync(file);
    }
    return undefined;
  });
}

/** Unfolds each `.prefab` into a product that is ready to spawn. Runs on the asset processor's threads. */
export const prefabBuilder: AssetBuilder = {
  id: 'heddle.prefab',
  name: 'Prefab',
  version: PREFAB_VERSION,
  patterns: ['*.prefab'],
  assetTypes: { Prefab: PREFAB_TYPE },
  async createJobs(request) {
    const tried: string[] = [];
    // The job reports the fault.
    await compile(request, tried).catch(() => undefined);
    return oneJob('unfold', request, tried);
  },
  processJob: (request) =>
    respond(request, async (outputs) => {
      const data = await compile(request);
      const needed = [...needsOf(data).assets.keys()].map((path): PathDependency => ({ path, type: 'sourceFile' }));
      outputs.add('.json', PREFAB_TYPE, 0, [Buffer.from(JSON.stringify(data))], needed);
    }),
};
