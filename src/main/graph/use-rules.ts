import { srgbTwin } from '../../rhi/images/formats.js';
import {
  type Access,
  type AttachmentDeclaration,
  type AttachmentUsage,
  isDrawnTo,
  MAIN_ASPECT,
  NONE,
  overlap,
  type Shape,
  STENCIL_ASPECT,
  type UseDeclaration,
  writes,
} from '../compiler/declarations.js';
import { subresourcesOf } from './subresources.js';
import { Use } from './use.js';
import type { UseOptions } from './use-options.js';

interface Rule {
  readonly kind: 'image' | 'buffer' | 'either';
  /** The first is the default. */
  readonly accesses: readonly Access[];
  readonly isTarget?: true;
}

const ANY_ACCESS: readonly Access[] = ['read', 'write', 'readWrite'];
const RULES: Record<Exclude<AttachmentUsage, 'shadingRate'>, Rule> = {
  color: { kind: 'image', accesses: ['write', 'readWrite'], isTarget: true },
  depthStencil: { kind: 'image', accesses: ['readWrite', 'read', 'write'], isTarget: true },
  resolve: { kind: 'image', accesses: ['write'], isTarget: true },
  subpassInput: { kind: 'image', accesses: ['read'] },
  shader: { kind: 'either', accesses: ANY_ACCESS },
  copy: { kind: 'either', accesses: ANY_ACCESS },
  inputAssembly: { kind: 'buffer', accesses: ['read'] },
  indirect: { kind: 'buffer', accesses: ['read'] },
  predication: { kind: 'buffer', accesses: ['read'] },
};

const hasDepthOrStencil = ({ format }: Shape): boolean => format?.startsWith('depth') || format === 'stencil8';

/**
 * Checks one use against its attachment and, if it `isRepeat`, against the scope's earlier uses of that.
 * Adds it, or else says what is wrong with it.
 */
export function addUse(
  uses: Use[],
  attachments: readonly AttachmentDeclaration[],
  attachment: number,
  usage: keyof typeof RULES,
  options: UseOptions,
  sourceAttachment: number,
  isRepeat: boolean,
): string | undefined {
  const { shape, lifetime } = attachments[attachment];
  if (!Object.hasOwn(RULES, usage)) return `the usages are ${Object.keys(RULES).join(', ')}`;
  const { kind, accesses, isTarget = false } = RULES[usage];
  if (kind === (shape.format ? 'buffer' : 'image')) return `it is ${shape.format ? 'an image' : 'a buffer'}`;
  const access = options.access ?? accesses[0];
  if (!accesses.includes(access)) return `its access is "${access}", and must be ${accesses.join(' or ')}`;
  if (lifetime === 'previous' && access !== 'read') return 'the previous frame of a history can only be read';
  if (isTarget && hasDepthOrStencil(shape) !== (usage === 'depthStencil')) return `its format is ${shape.format}`;
  const part = subresourcesOf(shape, options, isTarget);
  if (typeof part === 'string') return part;

  const asked = options.view?.format;
  const viewFormat = asked && asked !== shape.format && !hasDepthOrStencil(shape) ? asked : undefined;
  if (viewFormat && viewFormat !== srgbTwin(shape.format as GPUTextureFormat)) {
    return `a view of ${shape.format} cannot be ${viewFormat}`;
  }
  const source = usage === 'resolve' ? findSource(uses, attachments, sourceAttachment, shape, options) : -1;
  if (typeof source === 'string') return source;

  const hasStencil = usage === 'depthStencil' && (part.aspects & STENCIL_ASPECT) !== 0;
  const hasMain = !hasStencil || (part.aspects & MAIN_ASPECT) !== 0;
  if (!hasStencil && options.stencilClear !== undefined) return 'it has no stencil to clear';
  if (!hasMain && options.clear !== undefined) return 'it has no depth to clear; use stencilClear';
  const mainAspects = hasStencil ? MAIN_ASPECT : part.aspects;
  const main = hasMain && new Use(attachment, usage, access, part, mainAspects, viewFormat, source, options);
  const stencil = hasStencil && new Use(attachment, usage, access, part, STENCIL_ASPECT, viewFormat, source, options);
  const rivals = isRepeat ? uses : NONE;
  const problem = (main && problemWith(main, rivals, options)) || (stencil && problemWith(stencil, rivals, options));
  if (problem) return problem;
  if (main) uses.push(main);
  if (stencil) uses.push(stencil);
  return undefined;
}

/** The index of the use that a resolve reads, or else what is wrong. */
function findSource(
  uses: readonly Use[],
  attachments: readonly AttachmentDeclaration[],
  attachment: number,
  target: Shape,
  { source: id, view }: UseOptions,
): number | string {
  const source = uses.findLastIndex((use) => use.attachment === attachment && use.usage === 'color');
  if (source < 0) return `its source, "${id}", must first be a colour attachment of this scope`;
  if (uses.some((use) => use.source === source)) return `"${id}" is resolved already`;
  const { format, sampleCount } = attachments[attachment].shape;
  const from = uses[source].viewFormat ?? format;
  const to = view?.format ?? target.format;
  if (sampleCount > 1 && target.sampleCount === 1 && from === to) return source;
  return `it is ${to} with ${target.sampleCount} samples, and "${id}" is ${from} with ${sampleCount}; a resolve goes from several samples to one in the same format`;
}

function problemWith(use: Use, earlierUses: readonly Use[], options: UseOptions): string | undefined {
  const { usage, access, loadOp, storeOp, clear } = use;
  if (loadOp !== 'load' && loadOp !== 'clear' && loadOp !== 'dontCare') {
    return `its load operation is "${loadOp}", and must be load, clear or dontCare`;
  }
  if (storeOp !== 'store' && storeOp !== 'discard') {
    return `its store operation is "${storeOp}", and must be store or discard`;
  }
  if (access === 'read' && (loadOp !== 'load' || storeOp !== 'store')) {
    return 'clearing, overwriting or discarding needs write access';
  }
  if (!isDrawnTo(use) && (options.loadOp || clear !== undefined || storeOp !== 'store')) {
    return 'only colour and depth-stencil attachments have load and store operations';
  }
  if (clear !== undefined) {
    if (loadOp !== 'clear') return `it has a clear value, but its load operation is "${loadOp}"`;
    if (usage === 'depthStencil' && !Number.isFinite(clear)) return 'its clear value must be a number';
    if (usage === 'color' && !(Array.isArray(clear) && clear.length === 4 && clear.every(Number.isFinite))) {
      return 'its clear colour must be four numbers';
    }
  }
  for (const earlier of earlierUses) {
    if (earlier.attachment === use.attachment && conflict(earlier, use)) {
      return `that overlaps its use as a ${earlier.usage} attachment (${earlier.access}); use disjoint parts`;
    }
  }
  return undefined;
}

function conflict(earlier: UseDeclaration, later: UseDeclaration): boolean {
  if (!overlap(earlier, later)) return false;
  if (writes(earlier) || writes(later)) return true;
  if (earlier.usage === 'depthStencil' && later.usage === 'depthStencil') return true;
  const isExclusive = ({ usage }: UseDeclaration): boolean => usage === 'inputAssembly' || usage === 'predication';
  return later.usage !== 'indirect' && (isExclusive(earlier) || isExclusive(later));
}
