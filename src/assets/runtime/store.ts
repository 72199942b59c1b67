import { isFile, readRange } from '#host/assets/runtime/host';
import { displayName } from '#host/shared/files';
import { fail, HeddleError } from '../../shared/errors.js';
import { toFolderUrl } from '../../shared/folders.js';
import { ASSET_TYPES, AssetCatalog, type AssetInfo, type BuiltInType, catalogFileOf } from '../catalog.js';
import { BUNDLE, BUNDLE_HEADER_BYTES, productOffsets } from '../formats/bundle-file.js';
import { readHeader } from '../formats/header.js';

const MAX_CATALOG_BYTES = 256 << 20;
/** More would run a process out of file handles, or a page out of requests. */
const MAX_READS = 16;

/** A file on a disk is read into `scratch`, if there is one. */
export type ReadRange = (start: number, end: number, scratch?: ArrayBuffer) => Promise<Uint8Array<ArrayBuffer>>;

/** A cache or a bundle, as its catalog had it at one moment. */
export interface Store {
  readonly catalog: AssetCatalog;
  /** On a disk, as against a server. */
  readonly isLocal: boolean;
  /** A reader of parts of one product. It may hold on to the whole, so drop it when it has served. */
  open(product: AssetInfo): ReadRange;
}

let reads = 0;
const waiting: (() => void)[] = [];

/** A server that ignores ranges is asked only once. */
function rangesOf(url: URL): ReadRange {
  let whole: Uint8Array<ArrayBuffer> | undefined;
  return async (start, end, scratch) => {
    if (whole || start === end) return whole?.slice(start, end) ?? new Uint8Array();
    if (reads === MAX_READS) await new Promise<void>((resolve) => waiting.push(resolve));
    else reads++;
    try {
      const { bytes, isWhole } = await readRange(url, start, end, scratch);
      if (isWhole) whole = bytes;
      return isWhole ? bytes.slice(start, end) : bytes;
    } finally {
      const next = waiting.shift();
      if (next) next();
      else reads--;
    }
  };
}

function checked(read: ReadRange, { path }: AssetInfo, name: string, offset = 0): ReadRange {
  return async (start, end, scratch) => {
    const bytes = await read(offset + start, offset + end, scratch);
    return bytes.length === end - start
      ? bytes
      : fail('invalid-file', `"${path}" in ${name} is cut short; build it again`);
  };
}

async function openBundle(url: URL): Promise<Store> {
  const name = displayName(url);
  const read = rangesOf(url);
  const [length] = readHeader(BUNDLE, await read(0, BUNDLE_HEADER_BYTES), 1, name);
  const catalog = new AssetCatalog(
    await read(BUNDLE_HEADER_BYTES, BUNDLE_HEADER_BYTES + Math.min(length, MAX_CATALOG_BYTES)),
    name,
  );
  const offsets = productOffsets(length, catalog.products);
  return {
    catalog,
    isLocal: url.protocol === 'file:',
    open: (product) => checked(read, product, name, offsets.get(product)),
  };
}

async function openCache(folder: URL, platform: string): Promise<Store> {
  const name = displayName(folder);
  const bytes = await rangesOf(new URL(catalogFileOf(platform), folder))(0, MAX_CATALOG_BYTES).catch((error) => {
    if (!(error instanceof HeddleError) || error.code !== 'not-found') throw error;
    return fail(
      'not-found',
      `${name} is no cache for the platform ${platform}; run "heddle assets build" first`,
      error,
    );
  });
  return {
    catalog: new AssetCatalog(bytes, name),
    isLocal: folder.protocol === 'file:',
    open(product) {
      const url = new URL(`${platform}/${product.path.split('/').map(encodeURIComponent).join('/')}`, folder);
      // So that no cache on the way serves an older build's bytes.
      if (url.protocol !== 'file:') url.searchParams.set('v', product.hash);
      return checked(rangesOf(url), product, name);
    },
  };
}

export async function openStore(url: URL, platform: string): Promise<Store> {
  return isFile(url) ? openBundle(url) : openCache(toFolderUrl(url), platform);
}

export const readProduct = (store: Store, product: AssetInfo): Promise<Uint8Array<ArrayBuffer>> =>
  store.open(product)(0, product.size);

/** The asset of a path or id, which must be of one of the types. */
export function findTyped({ catalog }: Store, reference: string, ...typeNames: BuiltInType[]): AssetInfo {
  const product = catalog.get(reference);
  if (typeNames.some((name) => ASSET_TYPES[name] === product.type)) return product;
  const [found = product.type] = [...catalog.types].find(([, type]) => type === product.type) ?? [];
  return fail('invalid-argument', `"${reference}" is an asset of the type ${found}, not ${typeNames[0]}`);
}
