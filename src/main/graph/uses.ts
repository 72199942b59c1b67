import { fail } from '../../shared/errors.js';
import {
  type Access,
  type AttachmentDeclaration,
  type AttachmentUsage,
  MAIN_ASPECT,
  overlap,
  type Shape,
  STENCIL_ASPECT,
  type UseDeclaration,
  writes,
} from '../compiler/declarations.js';
import { subresourcesOf } from './subresources.js';
import type { UseOptions } from './use-options.js';

/** A use, with the values that may change from frame to frame under one plan. */
export interface Use extends UseDeclaration {
  readonly clear: UseOptions['clear'];
  readonly view: GPUTextureViewDescriptor | undefined;
}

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
const withoutSrgb = (format: string | undefined): string | undefined => format?.replace('-srgb', '');

/** Checks one use against its attachment and the scope's earlier uses, and adds it. On failure it adds nothing. */
export function addUse(
  scope: { readonly id: string; readonly uses: Use[] },
  attachments: readonly AttachmentDeclaration[],
  attachment: number,
  usage: AttachmentUsage,
  options: UseOptions,
  sourceAttachment: number,
): void {
  const { id, shape, lifetime } = attachments[attachment];
  function refuse(problem: string): never {
    fail('invalid-argument', `scope "${scope.id}" cannot use "${id}" as a ${usage} attachment: ${problem}`);
  }
  if (usage === 'shadingRate') {
    fail('unsupported', `scope "${scope.id}" asks for the shading rate attachment "${id}", which WebGPU does not have`);
  }
  const rule = Object.hasOwn(RULES, usage) ? RULES[usage] : refuse(`the usages are ${Object.keys(RULES).join(', ')}`);
  const kind = shape.format ? 'image' : 'buffer';
  if (rule.kind !== 'either' && rule.kind !== kind) refuse(`it is ${shape.format ? 'an image' : 'a buffer'}`);
  const access = options.access ?? rule.accesses[0];
  if (!rule.accesses.includes(access)) refuse(`its access is "${access}", and must be ${rule.accesses.join(' or ')}`);
  if (lifetime === 'previous' && access !== 'read') refuse('the previous frame of a history can only be read');
  if (rule.isTarget && hasDepthOrStencil(shape) !== (usage === 'depthStencil')) refuse(`its format is ${shape.format}`);
  const part = subresourcesOf(shape, options, rule.isTarget === true);
  if (typeof part === 'string') refuse(part);

  const { view } = options;
  const isReinterpreted = view?.format && view.format !== shape.format && !hasDepthOrStencil(shape);
  if (isReinterpreted && withoutSrgb(view.format) !== withoutSrgb(shape.format)) {
    refuse(`a view of ${shape.format} cannot be ${view.format}`);
  }

  let source = -1;
  if (usage === 'resolve') {
    source = scope.uses.findLastIndex((use) => use.attachment === sourceAttachment && use.usage === 'color');
    if (source < 0) refuse(`its source, "${options.source}", must first be a colour attachment of this scope`);
    if (scope.uses.some((use) => use.source === source)) refuse(`"${options.source}" is resolved already`);
    const from = attachments[sourceAttachment].shape;
    const fromFormat = scope.uses[source].viewFormat ?? from.format;
    const format = view?.format ?? shape.format;
    if (from.sampleCount === 1 || shape.sampleCount > 1 || fromFormat !== format) {
      refuse(
        `it is ${format} with ${shape.sampleCount} samples, and "${options.source}" is ${fromFormat} with ${from.sampleCount}; a resolve goes from several samples to one in the same format`,
      );
    }
  }

  const makeUse = (aspects: number): Use => {
    const isStencil = usage === 'depthStencil' && aspects === STENCIL_ASPECT;
    const clear = isStencil ? options.stencilClear : options.clear;
    const replaces = usage === 'resolve' || options.overwrites;
    const askedOp = isStencil ? options.stencilLoadOp : options.loadOp;
    const loadOp = askedOp ?? (clear !== undefined ? 'clear' : replaces ? 'dontCare' : 'load');
    const storeOp = (isStencil ? options.stencilStoreOp : options.storeOp) ?? 'store';
    const problem = problemWithOperations(usage, access, loadOp, storeOp, clear, askedOp !== undefined);
    if (problem) refuse(problem);
    const use: Use = {
      attachment,
      usage,
      access,
      firstMip: part.firstMip,
      endMip: part.endMip,
      first: part.first,
      end: part.end,
      aspects,
      viewFormat: isReinterpreted ? view.format : undefined,
      loadOp,
      storeOp,
      source,
      device: -1,
      clear: typeof clear === 'object' ? (Symbol.iterator in clear ? [...clear] : { ...clear }) : clear,
      view: view && { ...view },
    };
    for (const earlier of scope.uses) {
      if (earlier.attachment === attachment && conflict(earlier, use)) {
        refuse(`that overlaps its use as a ${earlier.usage} attachment (${earlier.access}); use disjoint parts`);
      }
    }
    return use;
  };

  if (usage === 'depthStencil' && part.aspects === (MAIN_ASPECT | STENCIL_ASPECT)) {
    scope.uses.push(makeUse(MAIN_ASPECT), makeUse(STENCIL_ASPECT));
    return;
  }
  const hasStencil = usage === 'depthStencil' && part.aspects === STENCIL_ASPECT;
  if (!hasStencil && options.stencilClear !== undefined) refuse('it has no stencil to clear');
  if (hasStencil && options.clear !== undefined) refuse('it has no depth to clear; use stencilClear');
  scope.uses.push(makeUse(part.aspects));
}

function problemWithOperations(
  usage: AttachmentUsage,
  access: Access,
  loadOp: string,
  storeOp: string,
  clear: UseOptions['clear'],
  hasLoadOp: boolean,
): string | undefined {
  if (loadOp !== 'load' && loadOp !== 'clear' && loadOp !== 'dontCare') {
    return `its load operation is "${loadOp}", and must be load, clear or dontCare`;
  }
  if (storeOp !== 'store' && storeOp !== 'discard') {
    return `its store operation is "${storeOp}", and must be store or discard`;
  }
  if (access === 'read' && (loadOp !== 'load' || storeOp !== 'store')) {
    return 'clearing, overwriting or discarding needs write access';
  }
  if (usage !== 'color' && usage !== 'depthStencil' && (hasLoadOp || clear !== undefined || storeOp !== 'store')) {
    return 'only colour and depth-stencil attachments have load and store operations';
  }
  if (clear === undefined) return undefined;
  if (loadOp !== 'clear') return `it has a clear value, but its load operation is "${loadOp}"`;
  if (usage === 'depthStencil') return Number.isFinite(clear) ? undefined : 'its clear value must be a number';
  const channels = typeof clear !== 'object' ? [] : Symbol.iterator in clear ? [...clear] : Object.values(clear);
  return channels.length === 4 && channels.every(Number.isFinite) ? undefined : 'its clear colour must be four numbers';
}

function conflict(earlier: UseDeclaration, later: UseDeclaration): boolean {
  if (!overlap(earlier, later)) return false;
  if (writes(earlier) || writes(later)) return true;
  if (earlier.usage === 'depthStencil' && later.usage === 'depthStencil') return true;
  const isExclusive = ({ usage }: UseDeclaration): boolean => usage === 'inputAssembly' || usage === 'predication';
  return later.usage !== 'indirect' && (isExclusive(earlier) || isExclusive(later));
}
