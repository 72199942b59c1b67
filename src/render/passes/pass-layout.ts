import { checkInteger } from '../../rhi/checks.js';
import { formatInfo } from '../../rhi/images/formats.js';
import { fail } from '../../shared/errors.js';
import { checkChoice, checkOptions, type OptionNames } from '../../shared/options.js';
import type { AttachmentRef, PassBuffer, PassImage, PassOptions, PassSlot } from './pass-options.js';

const SLOT_TYPES = ['input', 'output', 'inputOutput'];
const SLOT_USAGES = ['color', 'depthStencil', 'shader', 'copy', 'resolve', 'inputAssembly', 'indirect'];
const LIFETIMES = ['transient', 'imported'];
const RESERVED_NAMES = ['This', 'Parent', 'PipelineGlobal'];

const SLOT_FIELDS: OptionNames<PassSlot> = {
  name: 0,
  type: 0,
  usage: 0,
  shaderInputName: 0,
  clear: 0,
  loadOp: 0,
  storeOp: 0,
  stencilClear: 0,
  stencilLoadOp: 0,
  stencilStoreOp: 0,
  view: 0,
  optional: 0,
};

const IMAGE_FIELDS: OptionNames<PassImage> = {
  name: 0,
  lifetime: 0,
  image: 0,
  format: 0,
  width: 0,
  height: 0,
  arraySize: 0,
  sampleCount: 0,
  mipLevels: 0,
  sizeSource: 0,
  sizeMultipliers: 0,
  formatSource: 0,
  multisampleSource: 0,
};

const BUFFER_FIELDS: OptionNames<PassBuffer> = { name: 0, lifetime: 0, buffer: 0, size: 0 };

/** Dots join names into paths and references. */
export function checkName(name: string, what: string): string {
  if (typeof name === 'string' && /^[^.]+$/.test(name) && !RESERVED_NAMES.includes(name)) return name;
  return fail(
    'invalid-argument',
    `${JSON.stringify(name)} cannot name ${what}; use text without a dot, other than ${RESERVED_NAMES.join(', ')}`,
  );
}

/**
 * What a pass declares. Each entry is checked by itself as it is set; whether they fit together is for the tree to say,
 * since edits may come in any order.
 */
export class PassLayout {
  readonly slots = new Map<string, PassSlot>();
  readonly images = new Map<string, PassImage>();
  readonly buffers = new Map<string, PassBuffer>();
  readonly connections = new Map<string, AttachmentRef>();
  readonly fallbacks: ReadonlyMap<string, string>;
  readonly globals: ReadonlyMap<string, string>;
  readonly executeAfter: readonly string[];
  readonly executeBefore: readonly string[];
  private readonly owner: string;

  constructor(options: PassOptions) {
    const { slots = [], images = [], buffers = [], connections = {} } = options;
    this.owner = `pass "${options.name}"`;
    this.checkUnique(slots, 'slots');
    this.checkUnique([...images, ...buffers], 'attachments');
    for (const slot of slots) this.setSlot(slot);
    for (const image of images) this.setImage(image);
    for (const buffer of buffers) this.setBuffer(buffer);
    for (const [slot, ref] of Object.entries(connections)) this.connect(slot, ref);
    this.fallbacks = new Map(Object.entries(options.fallbacks ?? {}));
    this.globals = new Map(Object.entries(options.globals ?? {}));
    this.executeAfter = [...(options.executeAfter ?? [])];
    this.executeBefore = [...(options.executeBefore ?? [])];
  }

  setSlot(slot: PassSlot): void {
    const what = `slot "${checkName(slot.name, `a slot of ${this.owner}`)}" of ${this.owner}`;
    checkOptions(what, slot, SLOT_FIELDS);
    checkChoice(`the type of ${what}`, slot.type, SLOT_TYPES);
    if (slot.usage !== undefined) checkChoice(`the usage of ${what}`, slot.usage, SLOT_USAGES);
    this.slots.set(slot.name, { ...slot });
  }

  setImage(image: PassImage): void {
    const what = `image "${checkName(image.name, `an image of ${this.owner}`)}" of ${this.owner}`;
    checkOptions(what, image, IMAGE_FIELDS);
    checkChoice(`the lifetime of ${what}`, image.lifetime ?? 'transient', LIFETIMES);
    if (image.format !== undefined) formatInfo(image.format);
    for (const field of ['width', 'height', 'arraySize', 'sampleCount', 'mipLevels'] as const) {
      const value = image[field];
      if (value !== undefined && value !== 'full' && value !== 'pipeline')
        checkInteger(`the ${field} of ${what}`, value, 1);
    }
    for (const ref of [image.sizeSource, image.formatSource, image.multisampleSource]) this.checkRef(ref);
    const { sizeMultipliers = [1, 1] } = image;
    if (sizeMultipliers.length !== 2 || !sizeMultipliers.every((factor) => factor > 0 && factor < Infinity)) {
      fail('invalid-argument', `the sizeMultipliers of ${what} must be two numbers above 0`);
    }
    this.buffers.delete(image.name);
    this.images.set(image.name, { ...image });
  }

  setBuffer(buffer: PassBuffer): void {
    const what = `buffer "${checkName(buffer.name, `a buffer of ${this.owner}`)}" of ${this.owner}`;
    checkOptions(what, buffer, BUFFER_FIELDS);
    checkChoice(`the lifetime of ${what}`, buffer.lifetime ?? 'transient', LIFETIMES);
    if (!buffer.buffer) checkInteger(`the size of ${what}`, buffer.size as number, 1);
    this.images.delete(buffer.name);
    this.buffers.set(buffer.name, { ...buffer });
  }

  connect(slot: string, ref: AttachmentRef | undefined): void {
    this.checkRef(ref);
    if (ref === undefined) this.connections.delete(slot);
    else this.connections.set(slot, ref);
  }

  private checkRef(ref: AttachmentRef | undefined): void {
    if (ref === undefined || (typeof ref === 'string' && /^[^.]+\.[^.]+$/.test(ref))) return;
    fail('invalid-argument', `${this.owner} refers to ${JSON.stringify(ref)}; write it as "Pass.Attachment"`);
  }

  private checkUnique(list: readonly { name: string }[], what: string): void {
    const names = new Set<string>();
    for (const { name } of list) {
      if (names.has(name)) fail('invalid-argument', `${this.owner} has two ${what} named "${name}"`);
      names.add(name);
    }
  }
}
