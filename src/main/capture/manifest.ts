import * as v from 'valibot';
import { HANDLE_KINDS } from '../../shared/handles.js';
import type { Access, AttachmentLifetime, AttachmentUsage } from '../compiler/declarations.js';
import type { UseOptions } from '../graph/use-options.js';
import type { Extent } from './container.js';

/** A WebGPU descriptor without its GPU objects. WebGPU itself checks it. */
type Descriptor = object;

export interface CapturedBuffer {
  kind: 'buffer';
  name: string;
  size: number;
  usage: number;
  /** Without the zeros at its end, like all contents. */
  contents: Extent;
}

export interface CapturedImage {
  kind: 'image';
  name: string;
  width: number;
  height: number;
  depth: number;
  format: GPUTextureFormat;
  dimension: GPUTextureDimension;
  mipLevels: number;
  arraySize: number;
  sampleCount: number;
  isCubemap: boolean;
  usage: number;
  viewFormats: GPUTextureFormat[];
  /** Tight rows for each of `partsOf`, or nothing if the frame does not see what it held. */
  contents: Extent[];
}

export interface CapturedPipeline {
  kind: 'pipeline';
  name: string;
  /** Indices into the manifest's lists. */
  shader: number;
  layouts: number[];
  rootConstantBytes: number;
  state: Descriptor;
}

export type CapturedBinding =
  | { type: 'buffer'; object: number; offset: number; size: number }
  | { type: 'image'; object: number; view: Descriptor }
  | { type: 'sampler'; descriptor: Descriptor };

export interface CapturedBindGroup {
  kind: 'bind group';
  name: string;
  layout: number;
  /** In the order of the layout's entries. Their objects come before the group. */
  bindings: CapturedBinding[];
}

export type CapturedObject =
  | CapturedBuffer
  | CapturedImage
  | CapturedPipeline
  | CapturedBindGroup
  | { kind: 'query pool'; name: string; count: number };

export interface CapturedScope {
  id: string;
  /** Its execute group. */
  group: number;
  itemCount: number;
  uses: { attachment: string; usage: AttachmentUsage; options: UseOptions & { access: Access } }[];
  queries: { object: number; first: number; last: number; access: Access }[];
  /** One for each context. In the commands, an index into `objects` stands in place of each handle. */
  lists: { commands: Extent; constants: Extent }[];
}

/** One frame as data. */
export interface Manifest {
  /** The adapter that drew it, for people to read. */
  adapter: string;
  /** WGSL. */
  shaders: string[];
  layouts: GPUBindGroupLayoutEntry[][];
  objects: CapturedObject[];
  /** Each has an object of its own. `slot` tells which shared memory in the app. */
  attachments: { id: string; lifetime: AttachmentLifetime; object: number; slot?: number }[];
  /** In execution order. */
  scopes: CapturedScope[];
  culled: { id: string; reason: string }[];
}

const MAX_SCOPES = 4096;
const MAX_OBJECTS = 65_536;
/** A list is decoded whole, into some twenty times the memory of its words. */
const MAX_LIST_BYTES = 16 << 20;
const MAX_DESCRIPTOR_DEPTH = 8;
const MAX_DESCRIPTOR_VALUES = 1024;

function isSmall(descriptor: unknown): boolean {
  let left = MAX_DESCRIPTOR_VALUES;
  const fits = (value: unknown, depth: number): boolean =>
    --left >= 0 &&
    depth <= MAX_DESCRIPTOR_DEPTH &&
    (typeof value !== 'object' || Object.values(value ?? {}).every((part) => fits(part, depth + 1)));
  return typeof descriptor === 'object' && descriptor !== null && !Array.isArray(descriptor) && fits(descriptor, 0);
}

function createSchema(): v.GenericSchema {
  const whole = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(2 ** 32 - 1));
  const text = v.pipe(v.string(), v.maxLength(4096));
  const list = (item: v.GenericSchema, most: number): v.GenericSchema => v.pipe(v.array(item), v.maxLength(most));
  const extent = v.strictTuple([whole, whole]);
  const descriptor = v.custom<{ access: Access }>(
    isSmall,
    'it must be an object of at most 1024 values, nested at most 8 deep',
  );
  const access = v.picklist(['read', 'write', 'readWrite']);
  const [buffer, image, bindGroup, pipeline, queryPool] = HANDLE_KINDS.map((kind) => ({
    kind: v.literal(kind),
    name: text,
  }));
  const binding = v.variant('type', [
    v.object({ type: v.literal('buffer'), object: whole, offset: whole, size: whole }),
    v.object({ type: v.literal('image'), object: whole, view: descriptor }),
    v.object({ type: v.literal('sampler'), descriptor }),
  ]);
  const object = v.variant('kind', [
    v.object({ ...buffer, size: whole, usage: whole, contents: extent }),
    v.object({
      ...image,
      ...v.entriesFromList(['width', 'height', 'depth', 'sampleCount', 'usage'], whole),
      mipLevels: v.pipe(whole, v.maxValue(15)),
      arraySize: v.pipe(whole, v.maxValue(2048)),
      format: text,
      dimension: v.picklist(['1d', '2d', '3d']),
      isCubemap: v.boolean(),
      viewFormats: list(text, 2),
      contents: v.array(extent),
    }),
    v.object({ ...bindGroup, layout: whole, bindings: list(binding, 256) }),
    v.object({ ...pipeline, shader: whole, layouts: list(whole, 8), rootConstantBytes: whole, state: descriptor }),
    v.object({ ...queryPool, count: whole }),
  ]);
  const scope = v.object({
    id: text,
    group: whole,
    itemCount: whole,
    uses: list(
      v.object({ attachment: text, usage: text, options: v.pipe(descriptor, v.looseObject({ access })) }),
      256,
    ),
    queries: list(v.object({ object: whole, first: whole, last: whole, access }), 256),
    lists: list(
      v.object({ commands: v.strictTuple([whole, v.pipe(whole, v.maxValue(MAX_LIST_BYTES))]), constants: extent }),
      256,
    ),
  });
  const lifetime = v.picklist(['transient', 'imported', 'swapChain', 'history', 'previous']);
  return v.object({
    adapter: text,
    shaders: list(v.string(), MAX_OBJECTS),
    layouts: list(list(descriptor, 256), MAX_OBJECTS),
    objects: list(object, MAX_OBJECTS),
    attachments: list(v.object({ id: text, lifetime, object: whole, slot: v.optional(whole) }), MAX_OBJECTS),
    scopes: list(scope, MAX_SCOPES),
    culled: list(v.object({ id: text, reason: v.string() }), MAX_OBJECTS),
  });
}

/** The first way in which the value is no manifest, or is past its limits. */
export function problemInManifest(value: unknown): string | undefined {
  const [issue] = v.safeParse(createSchema(), value, { abortEarly: true }).issues ?? [];
  if (!issue) return undefined;
  const message = issue.message.replace(/^./, (letter) => letter.toLowerCase()).slice(0, 200);
  return `${v.getDotPath(issue) ?? 'the manifest'}: ${message}`;
}
