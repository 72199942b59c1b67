import { Buffer } from '../../rhi/buffers/buffer.js';
import { bytesOf } from '../../rhi/checks.js';
import { Image } from '../../rhi/images/image.js';
import { ImageView } from '../../rhi/images/image-view.js';
import type { BindingResource } from '../../rhi/pipelines/bind-group.js';
import { Sampler } from '../../rhi/pipelines/bind-group-layout.js';
import { fail } from '../../shared/errors.js';
import { checkOptions } from '../../shared/options.js';
import { Texture } from '../textures/texture.js';
import { type ConstantValue, pack } from './pack-constants.js';
import type { Shader } from './shader.js';
import { GROUPS, type ShaderResource, type SrgFrequency } from './shader-resources.js';

/** What a name in a shader resource group can hold. */
export type SrgValue = ConstantValue | BindingResource | Texture | GPUSamplerDescriptor;

/** What a {@link ShaderResourceGroup} has besides its frequency. */
export interface SrgOptions {
  /** For messages. Default: the frequency. */
  name?: string;
  /** With a shader, `set` checks names and sizes at once and takes indices. Without, the group serves any shader. */
  shader?: Shader;
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  (value as object | undefined)?.constructor === Object;

function copyOf(value: unknown): unknown {
  if (value instanceof DataView) return bytesOf(value).slice();
  if (ArrayBuffer.isView(value)) return Uint8Array.prototype.slice.call(value);
  if (Array.isArray(value)) return value.map(copyOf);
  return isRecord(value) ? Object.fromEntries(Object.entries(value).map(([key, part]) => [key, copyOf(part)])) : value;
}

function isEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (!a || !b || a.constructor !== b.constructor) return false;
  if (isRecord(a) && isRecord(b)) {
    for (const key in a) if (!isEqual(a[key], b[key]) || !(key in b)) return false;
    return Object.keys(a).length === Object.keys(b).length;
  }
  const [first, second] = [a, b] as ArrayLike<unknown>[];
  if (typeof a !== 'object' || first.length === undefined || first.length !== second.length) return false;
  for (let i = 0; i < first.length; i++) if (first[i] !== second[i] && !isEqual(first[i], second[i])) return false;
  return true;
}

export const isBufferValue = (value: unknown): boolean =>
  value instanceof Buffer || (value as { buffer?: unknown }).buffer instanceof Buffer;

/** Throws unless the value is of the kind that the binding takes. */
export function checkKind({ name, entry }: ShaderResource, value: unknown): void {
  const isImage = value instanceof Image || value instanceof ImageView || value instanceof Texture;
  const isSampler = value instanceof Sampler;
  if (entry.buffer ? isImage || isSampler : entry.sampler ? !isSampler && !isRecord(value) : !isImage) {
    const kind = entry.buffer ? 'a buffer or data' : entry.sampler ? 'a sampler descriptor' : 'an image or a texture';
    fail('invalid-argument', `the shader input "${name}" takes ${kind}`);
  }
}

/** The bytes that data for a buffer binding stands for. A storage buffer takes a typed array of any length. */
export function bufferData(resource: ShaderResource, value: unknown): ArrayBufferView {
  if (ArrayBuffer.isView(value)) {
    if (resource.entry.buffer?.type !== 'uniform') return value;
    const { members, size } = resource.layout();
    if (members && size === value.byteLength) return value;
  }
  return pack(resource.layout(), value, resource.name);
}

/**
 * Images, buffers, samplers and constants that shaders find by name. Constants are packed as each shader lays them out.
 * Main thread only.
 *
 * @example
 * ```ts
 * srg.set('exposure', 2).set('source', image).compile();
 * ```
 */
export class ShaderResourceGroup {
  readonly name: string;
  /** The inputs that the group's shader declares at this frequency. A place in this list is an index for `set`. */
  readonly inputs: readonly string[] | undefined;
  /** The values as of the last `compile`. @internal */
  readonly compiled = new Map<string, unknown>();
  /** Rises with each `compile` that changes something. @internal */
  version = 0;
  /** Rises with each `compile` that gives a value to a name that had none. @internal */
  namesVersion = 0;
  /** The values that are textures, from when they are set. @internal */
  textures: Map<string, Texture> | undefined;
  private readonly staged = new Map<string, unknown>();
  private readonly checks = new Map<string, (value: unknown) => void>();

  constructor(
    readonly frequency: SrgFrequency,
    options: SrgOptions = {},
  ) {
    checkOptions('a shader resource group', options, { name: 0, shader: 0 });
    const { name = frequency, shader } = options;
    if (!Object.hasOwn(GROUPS, frequency)) {
      const code = (frequency as string) === 'bindless' ? 'unsupported' : 'invalid-argument';
      fail(code, `"${frequency}" is not a frequency that WebGPU can serve; use ${Object.keys(GROUPS).join(', ')}`);
    }
    this.name = name;
    for (const resource of shader?.resources ?? []) {
      if (resource.frequency !== frequency) continue;
      if (resource.looseConstants) {
        for (const [name, { layout }] of resource.layout().members ?? []) {
          this.checks.set(name, (value) => pack(layout, value, name));
        }
      } else {
        this.checks.set(resource.name, (value) => {
          checkKind(resource, value);
          if (resource.entry.buffer && !isBufferValue(value)) bufferData(resource, value);
        });
      }
    }
    this.inputs = shader && [...this.checks.keys()];
  }

  /** Sets an input by name or index; `undefined` unsets it. Data is copied. Shaders see it after `compile`. */
  set(input: string | number, value: SrgValue | undefined): this {
    const name = this.nameOf(input);
    if (value === null) fail('invalid-argument', `the shader input "${name}" cannot be null; unset it with undefined`);
    if (value !== undefined) this.checks.get(name)?.(value);
    if (value instanceof Texture) this.textures = (this.textures ?? new Map()).set(name, value);
    else this.textures?.delete(name);
    if (isEqual(this.compiled.get(name), value)) this.staged.delete(name);
    else this.staged.set(name, copyOf(value));
    return this;
  }

  /** What was last set. */
  get(input: string | number): SrgValue | undefined {
    const name = this.nameOf(input);
    return copyOf((this.staged.has(name) ? this.staged : this.compiled).get(name)) as SrgValue | undefined;
  }

  /** Shows shaders what was set. Costs nothing if no value differs. */
  compile(): void {
    if (this.staged.size === 0) return;
    const { staged, compiled } = this;
    for (const name of staged.keys()) {
      const value = staged.get(name);
      if (!compiled.has(name)) this.namesVersion++;
      if (value === undefined) compiled.delete(name);
      else compiled.set(name, value);
    }
    staged.clear();
    this.version++;
  }

  private nameOf(input: string | number): string {
    const name = typeof input === 'number' ? this.inputs?.[input] : input;
    if (name !== undefined && (!this.inputs || this.checks.has(name))) return name;
    const known = this.inputs ? `it has ${this.inputs.join(', ') || 'none'}` : 'indices need the shader option';
    return fail('not-found', `shader resource group "${this.name}" has no input ${JSON.stringify(input)}; ${known}`);
  }
}
