import type { Access, AttachmentLifetime, AttachmentUsage } from '../compiler/declarations.js';
import type { UseOptions } from '../graph/use-options.js';
import type { Extent } from './container.js';

/** A WebGPU descriptor without its GPU objects. */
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
  /** Above 0 for a streamed image whose finer levels were not in memory. */
  residentMipLevel: number;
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
