import { MAIN_ASPECT, mipSize, type Shape, STENCIL_ASPECT, type Subresources } from '../compiler/declarations.js';
import type { UseOptions } from './use-options.js';

const isWithin = (first: number, count: number, limit: number): boolean =>
  Number.isInteger(first) && Number.isInteger(count) && first >= 0 && count > 0 && first + count <= limit;

/** The part of an attachment that a use names, or else what is wrong with it. */
export function subresourcesOf(shape: Shape, options: UseOptions, isTarget: boolean): Subresources | string {
  return shape.format ? partOfImage(shape, options, isTarget) : partOfBuffer(shape, options);
}

function partOfBuffer({ extent }: Shape, { range, view }: UseOptions): Subresources | string {
  if (view) return 'it is a buffer, so give a range and not a view';
  const first = range?.offset ?? 0;
  const size = range?.size ?? extent - first;
  if (!isWithin(first, size, extent)) return `${size} bytes from ${first} are no part of its ${extent} bytes`;
  return { firstMip: 0, endMip: 1, first, end: first + size, aspects: MAIN_ASPECT };
}

function partOfImage(shape: Shape, { range, view, depthSlice }: UseOptions, isTarget: boolean): Subresources | string {
  if (range) return 'it is an image, so give a view and not a range';
  const firstMip = view?.baseMipLevel ?? 0;
  const mips = view?.mipLevelCount ?? (isTarget ? 1 : shape.mipLevels - firstMip);
  if (!isWithin(firstMip, mips, shape.mipLevels)) {
    return `${mips} mips from ${firstMip} are no part of its ${shape.mipLevels}`;
  }

  const isVolume = shape.dimension === '3d';
  if (depthSlice !== undefined && !(isVolume && isTarget)) return 'only a 3D colour attachment has a depthSlice';
  const limit = isVolume && isTarget ? mipSize(shape.extent, firstMip) : shape.extent;
  const first = (isVolume ? depthSlice : view?.baseArrayLayer) ?? 0;
  const implied = isTarget || view?.dimension === '2d' ? 1 : view?.dimension === 'cube' ? 6 : limit - first;
  const layers = isVolume ? implied : (view?.arrayLayerCount ?? implied);
  if (!isWithin(first, layers, limit)) return `${layers} layers from ${first} are no part of its ${limit}`;
  if (isTarget && mips * layers > 1) return 'a render target is one mip of one layer';

  const aspect = view?.aspect ?? 'all';
  const asked = aspect === 'all' ? shape.aspects : aspect === 'stencil-only' ? STENCIL_ASPECT : MAIN_ASPECT;
  const aspects = asked & shape.aspects;
  if (!aspects || (aspect === 'depth-only' && !shape.format?.startsWith('depth'))) {
    return `its format, ${shape.format}, has no aspect "${aspect}"`;
  }
  return { firstMip, endMip: firstMip + mips, first, end: first + layers, aspects };
}
