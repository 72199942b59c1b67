import { randomBytes } from 'node:crypto';
import { open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fail, HeddleError, messageOf } from '../shared/errors.js';
import { checkOptions, type OptionNames } from '../shared/options.js';
import { type AssetInfo, CATALOG_VERSION, type CatalogData, checkPlatform, DEFAULT_PLATFORM } from './catalog.js';
import { BUNDLE, productOffsets } from './formats/bundle-file.js';
import { writeHeader } from './formats/header.js';
import { hashOf } from './processor/file-hashes.js';
import { toPath } from './processor/paths.js';
import { openStore, readProduct } from './runtime/store.js';

/** For {@link bundleAssets}. */
export interface BundleOptions {
  /** A cache that has been built. */
  cache: string | URL;
  /** Ids, paths of products, and paths of sources, which stand for all their products. */
  roots: readonly string[];
  /** The file to write. */
  output: string | URL;
  /** Default `'pc'`. */
  platform?: string;
}

const OPTIONS: OptionNames<BundleOptions> = { cache: 0, roots: 0, output: 0, platform: 0 };

/** What a bundle holds. */
export interface BundleReport {
  /** In the order of their paths, which is their order in the file. */
  products: AssetInfo[];
  bytes: number;
}

/**
 * Packs the roots and all that they need at run time, and nothing else. The same products give the same bytes. A failure
 * leaves the output as it was. Any thread. Node only.
 */
export async function bundleAssets(options: BundleOptions): Promise<BundleReport> {
  checkOptions('bundleAssets', options, OPTIONS);
  const { cache, roots, output, platform = DEFAULT_PLATFORM } = options;
  if (!Array.isArray(roots) || roots.length === 0)
    fail('invalid-argument', 'a bundle needs a list of one or more roots');
  const target = toPath(output, 'the bundle');
  const store = await openStore(pathToFileURL(toPath(cache, 'the cache')), checkPlatform(platform));
  const products = store.catalog.closureOf(roots);
  const used = [...store.catalog.types].filter(([, uuid]) => products.some(({ type }) => type === uuid));
  const types = Object.fromEntries(used.sort(([a], [b]) => (a < b ? -1 : 1)));
  const data: CatalogData = { version: CATALOG_VERSION, platform: store.catalog.platform, types, products };
  const catalog = Buffer.from(JSON.stringify(data));

  const draft = join(dirname(target), `.heddle-${randomBytes(6).toString('hex')}.tmp`);
  let bytes = 0;
  try {
    const file = await open(draft, 'wx');
    const append = async (part: Uint8Array): Promise<void> => {
      await file.writeFile(part);
      bytes += part.length;
    };
    try {
      await append(Buffer.concat([writeHeader(BUNDLE, [catalog.length]), catalog]));
      for (const [product, offset] of productOffsets(catalog.length, products)) {
        const contents = await readProduct(store, product);
        if (hashOf(contents) !== product.hash) {
          fail('invalid-file', `"${product.path}" is not as ${store.catalog.name} lists it; build again`);
        }
        await append(new Uint8Array(offset - bytes));
        await append(contents);
      }
    } finally {
      await file.close();
    }
    await rename(draft, target);
    return { products, bytes };
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    if (error instanceof HeddleError) throw error;
    const reason = (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'its folder does not exist' : messageOf(error);
    return fail('io-error', `cannot write ${target}: ${reason}`, error);
  }
}
