import type { WarningHandler } from '../../shared/errors.js';
import { type AssetInfo, CATALOG_VERSION, type CatalogData } from '../catalog.js';
import type { SourceRecord } from './records.js';

/** Each platform's catalog, with path dependencies turned into ids. It does not depend on the order of the jobs. */
export function catalogsOf(
  sources: readonly SourceRecord[],
  platforms: readonly string[],
  types: Record<string, string>,
  onWarning: WarningHandler,
): CatalogData[] {
  return platforms.map((platform) => {
    const entries = sources.flatMap((source) =>
      source.results
        .flatMap((job) => (job.platform === platform ? job.products : []))
        .map((product) => ({ ...product, id: `${source.uuid}:${product.subId}`, source: source.path })),
    );
    const idsByName = new Map<string, string[]>();
    for (const { id, path, source } of entries) {
      for (const name of [id, `productFile ${path}`, `sourceFile ${source}`]) {
        if (!idsByName.get(name.normalize())?.push(id)) idsByName.set(name.normalize(), [id]);
      }
    }
    const products = entries.map(({ id, path, source, type, size, hash, ids = [], paths = [] }): AssetInfo => {
      // One that is missing stays, by the name it was given, so that a bundle is refused and not left incomplete.
      const resolve = (name: string, given: string): string[] => {
        const found = idsByName.get(name.normalize());
        if (!found) onWarning(`${source}: its product "${path}" needs "${given}", which is not built`);
        return found ?? [given];
      };
      const needed = [
        ...ids.flatMap((other) => resolve(other, other)),
        ...paths.flatMap((other) => resolve(`${other.type} ${other.path}`, other.path)),
      ];
      const dependencies = [...new Set(needed)].filter((other) => other !== id).sort();
      return { id, path, source, type, size, hash, dependencies };
    });
    products.sort((a, b) => (a.path < b.path ? -1 : 1));
    return { version: CATALOG_VERSION, platform, types, products };
  });
}
