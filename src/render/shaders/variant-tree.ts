import { fail } from '../../shared/errors.js';
import { maskOf, type ShaderOption, type ShaderOptionValues, type VariantId } from './shader-options.js';

/** An entry of a shader's variant list: the options that it bakes in. */
export interface VariantDescriptor {
  /** A whole number from 1 up, unique in the list. */
  readonly stableId: number;
  readonly options: ShaderOptionValues;
}

/** A shader's code with some options baked in. The others are read at run time. */
export interface ShaderVariant extends VariantId {
  /** 0 for the root. */
  readonly stableId: number;
  readonly isRoot: boolean;
  readonly isFullyBaked: boolean;
  readonly dynamicOptionCount: number;
}

/** Finds the listed variant that best serves a request. */
export class VariantTree {
  readonly root: ShaderVariant;
  /** Best first, so a search takes the first that qualifies. It runs once for each new request, never in a steady frame. */
  private readonly variants: ShaderVariant[];

  constructor(name: string, options: readonly ShaderOption[], list: (VariantId & { stableId: number })[]) {
    const stableIds = new Set<number>();
    for (const { stableId } of list) {
      if (!Number.isInteger(stableId) || stableId < 1 || stableIds.has(stableId)) {
        fail('invalid-argument', `shader "${name}": the stable id ${stableId} must be unique, whole and at least 1`);
      }
      stableIds.add(stableId);
    }
    // An option with one value has no bits, and is baked into every variant.
    const variable = options.filter((option) => option.bitCount > 0);
    const ranked = [{ stableId: 0, key: 0n, mask: 0n }, ...list].map((entry) => {
      const baked = variable.filter((option) => entry.mask & maskOf(option));
      const dynamicOptionCount = variable.length - baked.length;
      const variant = { ...entry, isRoot: entry.stableId === 0, isFullyBaked: !dynamicOptionCount, dynamicOptionCount };
      return { variant, lastOrder: baked.at(-1)?.order ?? -1 };
    });
    this.root = ranked[0].variant;
    this.variants = ranked
      .sort((a, b) => a.variant.dynamicOptionCount - b.variant.dynamicOptionCount || a.lastOrder - b.lastOrder)
      .map(({ variant }) => variant);
  }

  find({ key, mask }: VariantId): ShaderVariant {
    const qualifies = (variant: VariantId): boolean =>
      (variant.mask & mask) === variant.mask && (key & variant.mask) === variant.key;
    return this.variants.find(qualifies) ?? this.root;
  }
}
