import type { BindingResource } from '../../rhi/pipelines/bind-group.js';
import { Sampler } from '../../rhi/pipelines/bind-group-layout.js';
import type { Rhi } from '../../rhi/rhi.js';
import { fail } from '../../shared/errors.js';
import { Texture } from '../textures/texture.js';
import type { BindingCache, Cached, Constants } from './binding-cache.js';
import type { TypedBinding } from './group-layouts.js';
import { bufferData, checkKind, isBufferValue, type ShaderResourceGroup } from './shader-resource-group.js';
import type { Member } from './wgsl-parser.js';

export type Srgs = readonly ShaderResourceGroup[];

/** What one binding was last filled with. */
export interface Filling {
  readonly bound: BindingResource;
  /** The SRG that gave its value, or each of its loose constants. */
  readonly holders: readonly (ShaderResourceGroup | undefined)[];
  readonly value?: unknown;
  /** If `bound` holds data. */
  readonly constants?: Constants;
  /** What it keeps alive. */
  readonly parts: readonly Cached[];
}

function holderOf(srgs: Srgs, name: string): ShaderResourceGroup | undefined {
  for (let at = 0; at < srgs.length; at++) if (srgs[at].compiled.has(name)) return srgs[at];
  return undefined;
}

export function isSameList(a: readonly unknown[], b: readonly unknown[]): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return a.length === b.length;
}

/** Whether `value` is data for the same buffer as `data`. */
function isDataLike(value: unknown, data: unknown): boolean {
  if (ArrayBuffer.isView(value)) return ArrayBuffer.isView(data) && value.byteLength === data.byteLength;
  return (
    !ArrayBuffer.isView(data) && (value as object).constructor === (data as object).constructor && !isBufferValue(value)
  );
}

/** Finds a binding's value in the first SRG that has its name, and uploads it if it is data that has changed. */
export class BindingFiller {
  constructor(
    private readonly rhi: Rhi,
    private readonly cache: BindingCache,
  ) {}

  /** Returns `before` if that still holds. A moving camera comes here in every frame, with new data of the same size. */
  fill(binding: TypedBinding, srgs: Srgs, before: Filling | undefined, owner: string): Filling {
    const { name, looseConstants } = binding.resource;
    if (looseConstants) return this.fillLoose(binding, looseConstants, srgs, before);
    const holder = holderOf(srgs, name);
    const value = holder?.compiled.get(name);
    if (before && before.holders[0] === holder) {
      const { constants } = before;
      if (!constants) {
        if (value === before.value && !(value instanceof Texture)) return before;
      } else if (isDataLike(value, constants.values[0])) {
        this.update(binding, constants, value);
        return before;
      }
    }
    const next = this.lookUp(binding, holder, value, owner);
    // A texture is asked again each time, since it may have another image.
    const isAsBefore = before?.bound === next.bound && before.value === value && before.holders[0] === holder;
    return isAsBefore ? before : next;
  }

  private fillLoose(binding: TypedBinding, members: readonly Member[], srgs: Srgs, before?: Filling): Filling {
    const holders = members.map(({ name }) => holderOf(srgs, name));
    const values = members.map(({ name }, at) => holders[at]?.compiled.get(name));
    const kept = before && isSameList(before.holders, holders) ? before : undefined;
    const part = (kept?.parts[0] as Cached<Constants> | undefined) ?? this.cache.constants(binding.typeId, holders);
    if (!isSameList(part.value.values, values)) {
      const data = bufferData(binding.resource, Object.fromEntries(members.map(({ name }, at) => [name, values[at]])));
      this.cache.write(part.value, binding.resource.name, values, data);
    }
    return kept ?? { bound: part.value.buffer as BindingResource, holders, parts: [part] };
  }

  private lookUp(
    binding: TypedBinding,
    holder: ShaderResourceGroup | undefined,
    value: unknown,
    owner: string,
  ): Filling {
    const { cache } = this;
    const { resource, typeId } = binding;
    const { name, entry } = resource;
    const holders = [holder];
    const given = (bound: BindingResource, ...parts: Cached[]): Filling => ({ bound, holders, value, parts });
    const blank = (...parts: Cached[]): Filling => {
      const part = cache.blank(binding);
      return given(part.value, part, ...parts);
    };

    if (holder) checkKind(resource, value);
    if (entry.sampler) {
      if (value instanceof Sampler) return given(value);
      const filter = entry.sampler.type === 'non-filtering' ? 'nearest' : 'linear';
      const compare = entry.sampler.type === 'comparison' ? 'greater-equal' : undefined;
      return given(this.rhi.sampler(value ?? { magFilter: filter, minFilter: filter, mipmapFilter: filter, compare }));
    }
    if (!holder) {
      if (resource.isOptional) return blank();
      const remedy = 'set it and compile() its shader resource group, or declare it optional';
      fail('not-found', `shader "${owner}" has no value for its input "${name}"; ${remedy}`);
    }
    if (value instanceof Texture) {
      const mirror = cache.texture(value);
      return mirror.value.image ? given(mirror.value.image, mirror) : blank(mirror);
    }
    if (!entry.buffer || isBufferValue(value)) return given(value as BindingResource);
    const byteLength = ArrayBuffer.isView(value) ? value.byteLength : undefined;
    if (byteLength === 0) return blank();
    const part = cache.constants(typeId, holders, byteLength);
    this.update(binding, part.value, value);
    return { bound: part.value.buffer as BindingResource, holders, constants: part.value, parts: [part] };
  }

  private update({ resource }: TypedBinding, constants: Constants, value: unknown): void {
    if (constants.values[0] !== value) this.cache.write(constants, resource.name, [value], bufferData(resource, value));
  }
}
