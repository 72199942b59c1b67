import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { PathDependency, SourceRequest } from '../../builder.js';
import { ASSET_TYPES, isContained } from '../../catalog.js';
import { needsOf, type PrefabData } from '../../formats/prefab-data.js';
import type { Outputs } from '../outputs.js';
import { compilePrefab } from './compile-prefab.js';

/** `tried` gets every place that it looks in, since a file that appears in one changes the result. */
function compile({ sourceFile, scanFolders }: SourceRequest, tried: string[] = []): PrefabData {
  return compilePrefab(sourceFile, (path) => {
    for (const folder of isContained(path) ? scanFolders : []) {
      const file = join(folder, path);
      tried.push(file);
      if (statSync(file, { throwIfNoEntry: false })?.isFile()) return readFileSync(file);
    }
    return undefined;
  });
}

export function prefabsReadFor(request: SourceRequest): string[] {
  const tried: string[] = [];
  try {
    compile(request, tried);
  } catch {
    // A fault is for the job to report. What was read up to it is what could mend it.
  }
  return tried;
}

export function buildPrefab(outputs: Outputs): void {
  const data = compile(outputs.request);
  const needed = [...needsOf(data).assets.keys()].map((path): PathDependency => ({ path, type: 'sourceFile' }));
  outputs.add('.json', ASSET_TYPES.Prefab, 0, [Buffer.from(JSON.stringify(data))], needed);
}
