import type { ObjectArrays } from '../../render/scene/jobs/columns.js';
import type { BufferCopy, TextureCopy } from '../../shared/commands/copy-arguments.js';
import type { BindGroupHandle, BufferHandle, ImageHandle, PipelineHandle } from '../../shared/handles.js';
import { type JobContext, rangeJob, recordJob } from '../../shared/jobs.js';
import { IMAGE_SIDE, isVisible, itemWord, PART_WORDS, sourceWord } from './items.js';

export type WorkerFault = 'throw' | 'exit' | 'hang';

/** What a job does to its thread before it works. */
export interface Trouble {
  /** The longest random delay. */
  delayMs: number;
  fault: WorkerFault | undefined;
  /** The fault strikes the first thread that turns this word from 0 to 1. */
  struck: Int32Array;
}

/** A part of an attachment. A buffer's are its halves; an image's are its two layers, and then their second mips. */
export interface PartHandle {
  buffer?: BufferHandle;
  image?: ImageHandle;
  part: number;
  words: number;
}

interface Items {
  count: number;
  salt: number;
  trouble: Trouble | undefined;
}

interface Shading extends Items {
  pipeline: PipelineHandle;
  group: BindGroupHandle;
  words: number;
  tick: number;
}

function makeTrouble(trouble: Trouble | undefined, { thread }: JobContext): void {
  if (!trouble) return;
  const { delayMs, fault, struck } = trouble;
  // The exchange picks one thread. The main one can survive only a throw.
  if (fault && (thread > 0 || fault === 'throw') && Atomics.exchange(struck, 0, 1) === 0) {
    if (fault === 'throw') throw new Error('a fault put in on purpose');
    if (fault === 'exit') process.exit(7);
    for (;;) Atomics.wait(struck, 1, 0, 100);
  }
  // Nothing changes the second word, so a wait on it is a sleep.
  if (thread > 0 && delayMs > 0 && Math.random() < 0.5) Atomics.wait(struck, 1, 0, Math.random() * delayMs);
}

export const drawPoints = recordJob<Shading>('heddle/stress/draw', (commands, { first, end }, data, context) => {
  const { count, salt, words } = data;
  makeTrouble(data.trouble, context);
  commands.setPipeline(data.pipeline);
  commands.setBindGroup(0, data.group);
  commands.setConstants(1, Uint32Array.of(data.tick, Math.sqrt(words), 0, 0));
  for (let item = first; item < end; item++) {
    if (isVisible(item, count)) commands.draw(1, 1, 0, itemWord(item, count, salt, words));
    else commands.insertDebugMarker('skip');
  }
});

export const foldWords = recordJob<Shading>('heddle/stress/fold', (commands, { first, end }, data, context) => {
  makeTrouble(data.trouble, context);
  commands.setPipeline(data.pipeline);
  commands.setBindGroup(0, data.group);
  for (let item = first; item < end; item++) {
    commands.setRootConstants(Uint32Array.of(itemWord(item, data.count, data.salt, PART_WORDS) + data.tick));
    commands.dispatchWorkgroups(1);
  }
});

const offsetOf = ({ part }: PartHandle, word: number): number => 4 * (part * PART_WORDS + word);

const inBuffer = (place: PartHandle, word: number): BufferCopy => ({
  buffer: place.buffer as BufferHandle,
  offset: offsetOf(place, word),
});

function inImage({ image, part }: PartHandle, word: number): TextureCopy {
  const side = IMAGE_SIDE >> (part >> 1);
  return {
    texture: image as ImageHandle,
    mipLevel: part >> 1,
    origin: [word % side, Math.floor(word / side), part & 1],
  };
}

export const copyWords = recordJob<Items & { from: PartHandle; to: PartHandle }>(
  'heddle/stress/copy',
  (commands, { first, end }, { from, to, count, salt, trouble }, context) => {
    makeTrouble(trouble, context);
    for (let item = first; item < end; item++) {
      const word = itemWord(item, count, salt, to.words);
      const read = sourceWord(word, from.words);
      const write = word % PART_WORDS;
      if (from.buffer && to.buffer) {
        commands.copyBufferToBuffer(from.buffer, offsetOf(from, read), to.buffer, offsetOf(to, write), 4);
      } else if (from.buffer) commands.copyBufferToTexture(inBuffer(from, read), inImage(to, write), [1]);
      else if (to.buffer) commands.copyTextureToBuffer(inImage(from, read), inBuffer(to, write), [1]);
      else commands.copyTextureToTexture(inImage(from, read), inImage(to, write), [1]);
    }
  },
);

/** Turns each object of a scene about Z, by an angle that follows from its index and the salt alone. */
export const turnObjects = rangeJob<{
  objects: ObjectArrays;
  salt: number;
  trouble: Trouble | undefined;
}>('heddle/stress/turn', ({ first, end }, { objects, salt, trouble }, context) => {
  makeTrouble(trouble, context);
  for (let index = first; index < end; index++) {
    const angle = itemWord(index, 1, salt, PART_WORDS) % 7;
    objects.rotations.set([0, 0, Math.sin(angle), Math.cos(angle)], 4 * index);
    objects.changed[index] = 1;
  }
});
