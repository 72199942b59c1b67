import { alignUp } from '../../shared/heap-view.js';
import type { AssetInfo } from '../catalog.js';

// The header with the length of the catalog; the catalog; and the products in its order, each from a multiple of 16.

export const BUNDLE = { magic: 'HDLB', version: 1 };
export const BUNDLE_HEADER_BYTES = 12;

export function productOffsets(catalogBytes: number, products: readonly AssetInfo[]): Map<AssetInfo, number> {
  let end = BUNDLE_HEADER_BYTES + catalogBytes;
  return new Map(
    products.map((product) => {
      const offset = alignUp(end, 16);
      end = offset + product.size;
      return [product, offset];
    }),
  );
}
