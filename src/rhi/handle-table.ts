import { fail } from '../shared/errors.js';
import { GENERATION_MASK, type Handle, type HandleKind, SLOT_BITS, SLOT_MASK } from '../shared/handles.js';

export type NativeObject = GPUBuffer | GPUTexture | GPUBindGroup | GPURenderPipeline | GPUComputePipeline | GPUQuerySet;

/** What replay needs of an object that a handle stands for. */
export interface Referent {
  readonly kind: HandleKind;
  readonly name: string;

  /** The WebGPU object on that device as of now. Asked once a stream, so it must be cheap when nothing changed. */
  nativeOn(deviceIndex: number): NativeObject;

  /**
   * Throws unless a stream may use this object as it does. For a buffer, `need` is the end of the furthest byte
   * that the stream touches. For a query pool it is the highest query index plus one. For a pipeline it is what was
   * bound at its first draw or dispatch: bind groups in bits 0 to 7, vertex buffers from bit 8, or -1 if it had none.
   */
  checkUse?(need: number): void;

  /** For a bind group, the buffers and images in it. */
  readonly resources?: readonly Referent[];

  /** For an object that only keeps a handle stable, the one that it stands for now. */
  readonly current?: Referent;
}

/** Freed slots queue up to this many, so that a generation comes round again only after millions of objects. */
const SLOTS_AT_REST = 1024;

/** Turns handles into objects, on the thread that owns the devices. */
export class HandleTable {
  private readonly objects: (Referent | undefined)[] = [];
  private readonly handles: number[] = [];
  private readonly freeSlots: number[] = [];

  /** How many handles are live. */
  get size(): number {
    return this.objects.length - this.freeSlots.length;
  }

  add<Kind extends HandleKind>(object: Referent & { readonly kind: Kind }): Handle<Kind> {
    const isFull = this.objects.length > SLOT_MASK;
    const slot = isFull || this.freeSlots.length > SLOTS_AT_REST ? this.freeSlots.shift() : this.objects.length;
    if (slot === undefined) {
      fail('limit-exceeded', `cannot create "${object.name}": ${SLOT_MASK + 1} GPU objects are alive; dispose of some`);
    }
    const generation = (((this.handles[slot] ?? 0) >>> SLOT_BITS) % GENERATION_MASK) + 1;
    this.objects[slot] = object;
    this.handles[slot] = (generation << SLOT_BITS) | slot;
    return this.handles[slot] as Handle<Kind>;
  }

  remove(handle: Handle): void {
    const slot = handle & SLOT_MASK;
    if (this.handles[slot] !== handle || !this.objects[slot]) return;
    this.objects[slot] = undefined;
    this.freeSlots.push(slot);
  }

  /** Makes every handle stale. */
  clear(): void {
    for (const handle of this.handles) this.remove(handle as Handle);
  }

  get(handle: number, kind: HandleKind): Referent {
    const slot = handle & SLOT_MASK;
    const object = this.handles[slot] === handle ? this.objects[slot] : undefined;
    if (!object)
      fail('stale-handle', `the ${kind} handle ${handle} is stale: its object was disposed of, or never made`);
    if (object.kind !== kind) {
      fail(
        'invalid-argument',
        `"${object.name}" is a ${object.kind}, but its handle was given where a ${kind} belongs`,
      );
    }
    return object;
  }
}
