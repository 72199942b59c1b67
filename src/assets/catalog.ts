import { fail } from '../shared/errors.js';
import { checkVersion } from '../shared/versions.js';

export const CATALOG_VERSION = 1;
export const DEFAULT_PLATFORM = 'pc';

/** The types of the built-in products, by display name. */
export const ASSET_TYPES = {
  Model: '2c7477b6-69c5-45be-8163-bcd6a275b6d8',
  Meshes: '7f1b0c52-3a0e-4d59-9a57-0d6f4c1e8b21',
  Motion: 'c3d9a6e4-51b7-4c0a-8e2f-6b94d7a31f08',
  Texture: '0a8e5d17-9c42-4f6b-b3d1-e75c28f9a460',
  Ktx2: '95f4b8a3-6d20-47e1-a9c8-3b1e0f72d5c6',
  Shader: 'e6120f9d-b853-4a7c-92e4-58ad3c07b1f9',
  MaterialType: '48b7c2e0-0f96-43d8-85ab-d19e6a4f7c32',
  Material: 'b1a35e78-e4c9-4b02-bf60-72c8d5190e4d',
  Pass: '6dc09f41-27ae-4e95-a3b7-c40f81e6d92a',
  Prefab: '5e0c1f6a-7b3d-4a29-8c54-f19d2b6e80a7',
  File: 'd47e3b96-8a15-40cf-9d08-a2f6b5c3e710',
} as const;

export type BuiltInType = keyof typeof ASSET_TYPES;

/** A product as a catalog lists it. */
export interface AssetInfo {
  /** `<the source's UUID>:<sub id>`. */
  readonly id: string;
  /** Its place in the platform's folder of the cache. */
  readonly path: string;
  /** Its source's place in a scan folder. */
  readonly source: string;
  /** A UUID. */
  readonly type: string;
  readonly size: number;
  /** Changes when its bytes do. */
  readonly hash: string;
  /** The ids of the products that it needs at run time. */
  readonly dependencies: readonly string[];
}

export interface CatalogData {
  version: number;
  platform: string;
  /** Type UUIDs by display name. */
  types: Record<string, string>;
  products: AssetInfo[];
}

export const catalogFileOf = (platform: string): string => `${platform}.catalog.json`;

export function checkPlatform(platform: string): string {
  if (typeof platform === 'string' && /^[a-z\d][a-z\d_]{0,31}$/.test(platform)) return platform;
  return fail('invalid-argument', `"${platform}" is not a platform's name; use up to 32 of a-z, 0-9 and _`);
}

/** Whether a path stays below the folder that it starts from, on every system. */
export const isContained = (path: string): boolean =>
  typeof path === 'string' && !/[\\\0]|^[a-z]:/i.test(path) && path.split('/').every((step) => !/^\.{0,2}$/.test(step));

/** A path among the assets as people type it, such as `.\models\Fox.glb`, as a catalog has it. */
export const tidyPath = (path: string): string => path.replaceAll('\\', '/').replace(/^(\.\/)+/, '');

const isProduct = (product: AssetInfo | undefined): boolean =>
  [product?.id, product?.source, product?.type, product?.hash].every((field) => typeof field === 'string') &&
  isContained(product?.path as string) &&
  Number.isSafeInteger(product?.size) &&
  (product?.size as number) >= 0 &&
  Array.isArray(product?.dependencies);

const subIdOf = ({ id }: AssetInfo): number => Number(id.slice(id.indexOf(':') + 1));

/** What a cache or a bundle holds for one platform. Any thread. */
export class AssetCatalog {
  readonly platform: string;
  /** In the order of their paths. */
  readonly products: readonly AssetInfo[];
  /** Type UUIDs by display name. */
  readonly types: ReadonlyMap<string, string>;
  private readonly byName = new Map<string, AssetInfo>();
  private readonly bySource = new Map<string, AssetInfo[]>();

  /** @internal */
  constructor(
    bytes: Uint8Array,
    /** @internal What messages call the cache or bundle. */
    readonly name: string,
  ) {
    let data: CatalogData | undefined;
    try {
      data = JSON.parse(new TextDecoder().decode(bytes));
    } catch {
      // Reported below.
    }
    if (data) checkVersion(`the catalog of ${name}`, data.version, CATALOG_VERSION);
    if (!Array.isArray(data?.products) || !data.products.every(isProduct)) {
      fail('invalid-file', `${name} has a damaged catalog; build it again`);
    }
    this.platform = data.platform;
    this.products = data.products;
    this.types = new Map(Object.entries(data.types ?? {}));
    for (const product of data.products) {
      this.byName.set(product.id, product).set(keyOf(product.path), product);
      const siblings = this.bySource.get(keyOf(product.source)) ?? [];
      siblings.push(product);
      this.bySource.set(keyOf(product.source), siblings);
    }
    for (const products of this.bySource.values()) products.sort((a, b) => subIdOf(a) - subIdOf(b));
  }

  /** The product with this id or path, or else the one with the lowest sub id of the source with this path. */
  find(reference: string): AssetInfo | undefined {
    return this.byName.get(keyOf(reference)) ?? this.productsOf(reference)[0];
  }

  /** In the order of their sub ids. */
  productsOf(source: string): readonly AssetInfo[] {
    return this.bySource.get(keyOf(source)) ?? [];
  }

  /** As `find`, but a missing asset is an error. */
  get(reference: string): AssetInfo {
    const product = this.find(reference);
    if (product) return product;
    // It may have been written on a disk that ignores case.
    const twin = [...this.bySource.keys()].find((source) => source.toLowerCase() === keyOf(reference).toLowerCase());
    return fail(
      'not-found',
      `${this.name} has no asset "${reference}"; ${twin ? `did you mean "${twin}"` : 'did it build'}?`,
    );
  }

  /** The products of these ids and paths, and all that they need, in the order of their paths. */
  closureOf(roots: Iterable<string>): AssetInfo[] {
    const found = new Set<AssetInfo>();
    for (const root of roots) for (const product of [this.get(root), ...this.productsOf(root)]) found.add(product);
    for (const { path, dependencies } of found) {
      for (const id of dependencies) {
        found.add(this.byName.get(id) ?? fail('not-found', `"${path}" needs "${id}", which ${this.name} lacks`));
      }
    }
    return this.products.filter((product) => found.has(product));
  }
}

/** An accented letter may be one code point or two, and macOS and editors do not agree on which. */
function keyOf(reference: string): string {
  if (typeof reference !== 'string')
    fail('invalid-argument', `expected an asset's path or id, not ${typeof reference}`);
  return tidyPath(reference).normalize();
}
