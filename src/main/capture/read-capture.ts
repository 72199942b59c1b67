import { formatInfo } from '../../rhi/images/formats.js';
import { imageBytes } from '../../rhi/images/image-descriptor.js';
import { decodeStream } from '../../shared/commands/decode.js';
import { fail, messageOf } from '../../shared/errors.js';
import type { HandleKind } from '../../shared/handles.js';
import { damaged, type Extent, unpackContainer } from './container.js';
import { forEachHandle } from './handle-words.js';
import type { CapturedObject, Manifest } from './manifest.js';
import { parseManifest } from './manifest-schema.js';

/** A capture whose references all hold. Whether WebGPU accepts its values shows only in a replay. */
export class Capture {
  constructor(
    readonly manifest: Manifest,
    private readonly data: Uint8Array,
  ) {}

  /** What its buffers and images take on a GPU. */
  get resourceBytes(): number {
    return this.manifest.objects.reduce((sum, object) => sum + bytesOfObject(object), 0);
  }

  bytesAt([offset, length]: Extent): Uint8Array {
    return this.data.subarray(offset, offset + length);
  }

  /** A copy, since the file's bytes need not be aligned. */
  wordsAt(extent: Extent): Int32Array {
    return new Int32Array(new Uint8Array(this.bytesAt(extent)).buffer);
  }
}

function bytesOfObject(object: CapturedObject): number {
  if (object.kind === 'image') return imageBytes({ ...object, sharedQueues: [] });
  return object.kind === 'buffer' ? object.size : object.kind === 'query pool' ? 512 * object.count : 0;
}

function demand(holds: unknown, problem: string): void {
  if (!holds) throw new Error(problem);
}

function checkReferences(capture: Capture, dataBytes: number): void {
  const { objects, layouts, shaders, attachments, scopes } = capture.manifest;
  let left = dataBytes;
  const checkExtent = ([offset, length]: Extent, owner: string): void => {
    // If extents could overlap, a small file could stand for any amount of work.
    left -= length;
    demand(offset + length <= dataBytes && left >= 0, `${owner} has more data than the file holds`);
  };
  const checkObject = (index: number, kinds: readonly HandleKind[], owner: string, end = objects.length): void =>
    demand(
      index < end && kinds.includes(objects[index]?.kind),
      `${owner} refers to a ${kinds.join(' or ')} that is not there`,
    );

  objects.forEach((object, index) => {
    const owner = `${object.kind} "${object.name}"`;
    if (object.kind === 'buffer') checkExtent(object.contents, owner);
    else if (object.kind === 'image') {
      const parts = formatInfo(object.format).aspects.length * object.arraySize * object.mipLevels;
      demand(
        [0, parts].includes(object.contents.length),
        `${owner} has ${object.contents.length} of its ${parts} parts`,
      );
      demand(object.residentMipLevel < object.mipLevels, `${owner} has no level in memory`);
      for (const extent of object.contents) checkExtent(extent, owner);
    } else if (object.kind === 'pipeline') {
      demand(
        object.shader < shaders.length && object.layouts.every((at) => layouts[at]),
        `${owner} lacks its shader or a layout`,
      );
    } else if (object.kind === 'bind group') {
      demand(layouts[object.layout]?.length === object.bindings.length, `${owner} does not fit its layout`);
      for (const binding of object.bindings)
        if (binding.type !== 'sampler') checkObject(binding.object, [binding.type], owner, index);
    }
  });
  for (const { id, object } of attachments) checkObject(object, ['buffer', 'image'], `attachment "${id}"`);
  const ids = new Set(attachments.map(({ id }) => id));
  for (const { id, uses, queries, lists } of scopes) {
    const owner = `scope "${id}"`;
    for (const { attachment } of uses)
      demand(ids.has(attachment), `${owner} uses the unknown attachment "${attachment}"`);
    for (const { object } of queries) checkObject(object, ['query pool'], owner);
    for (const { commands, constants } of lists) {
      checkExtent(commands, owner);
      checkExtent(constants, owner);
      demand(commands[1] % 4 === 0, `the commands of ${owner} are not whole words`);
      const words = capture.wordsAt(commands);
      decodeStream(words);
      forEachHandle(words, (at, kind) => checkObject(words[at], [kind], owner));
    }
  }
}

/** Needs no GPU, and runs nothing from the file. `name` is what errors call it. */
export function readCapture(file: Uint8Array, name: string): Capture {
  if (!(file instanceof Uint8Array)) fail('invalid-argument', 'a capture must be given as a Uint8Array');
  const { manifest, data } = unpackContainer(file, name);
  const parsed = parseManifest(manifest);
  const capture = new Capture(typeof parsed === 'string' ? damaged(name, parsed) : parsed, data);
  try {
    checkReferences(capture, data.length);
  } catch (error) {
    damaged(name, messageOf(error));
  }
  return capture;
}
