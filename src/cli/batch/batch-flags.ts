import { type Command, InvalidArgumentError, Option } from 'commander';
import { addQueueFlags, type QueueFlags } from '../farm/queue-flags.js';
import type { PictureFlags } from '../picture/picture-flags.js';
import { formatProblem } from '../picture/picture-format.js';

/** The flags of `heddle render` that ask for more than one picture, or for other machines. */
export interface BatchFlags extends PictureFlags, Partial<QueueFlags> {
  output?: string;
  outDir?: string;
  format?: 'png' | 'jpg' | 'webp';
  frames?: [first: number, last: number];
  skipExisting?: boolean;
  quiet?: boolean;
}

export const LAST_FRAME = 999_999_999;
/** `%d` or `%04d`. */
export const FRAME_PLACE = /%(0[1-9])?d/g;
/** The output that stands for raw pixels on standard output. */
export const RAW = '-';

function frameRange(text: string): [number, number] {
  const [, first, last = first] = /^(\d{1,9})(?:\.\.(\d{1,9}))?$/.exec(text) ?? [];
  if (Number(first) <= Number(last)) return [Number(first), Number(last)];
  throw new InvalidArgumentError('Expected a frame, or a first and a last one, as in 0..99.');
}

export function addBatchFlags(command: Command): Command {
  command
    .optionsGroup('Many pictures:')
    .addOption(new Option('--out-dir <folder>', 'where to put a picture of each model').conflicts('output'))
    .addOption(new Option('--format <name>', 'of the pictures there (default: png)').choices(['png', 'jpg', 'webp']))
    .option('--frames <A..B>', 'a sequence, from frame A to frame B', frameRange)
    .option('--skip-existing', 'leave the pictures that are there, to resume')
    .optionsGroup('Many machines:');
  return addQueueFlags(command, { isWorker: false });
}

export const isSequence = ({ frames, turntable }: BatchFlags): boolean => !!(frames || turntable);

/** Whether the flags ask for more than one file, drawn here. */
export const isBatch = (flags: BatchFlags): boolean =>
  isSequence(flags) || flags.output === RAW || !!flags.skipExisting || (flags.outDir ?? flags.queue) !== undefined;

/** Why the flags do not say where the pictures go, if they do not. */
export function outputProblem(flags: BatchFlags, inputCount: number): string | undefined {
  const { output, outDir, format, queue } = flags;
  if (flags.root !== undefined && !queue) return '--root is for --queue';
  if (flags.queueName !== undefined && !queue) return '--queue-name is for --queue';
  if (flags.assets !== undefined && queue) return '--queue needs model files, and not --assets';
  if (outDir !== undefined) return outDir ? formatProblem(`.name.${format ?? 'png'}`, flags) : '--out-dir needs a name';
  if (output === undefined) return "say where to write, with '-o, --output <file>' or '--out-dir <folder>'";
  if (format) return '--format is for --out-dir; the extension of --output chooses its format';
  if (inputCount > 1) return 'several models need --out-dir, in place of --output';
  if (output === RAW) {
    if (queue || flags.skipExisting) return `${queue ? '--queue' : '--skip-existing'} needs files, and not '-o -'`;
    return process.stdout.isTTY ? "'-o -' writes raw pixels; pipe them to a program or a file" : undefined;
  }
  if (isSequence(flags) && !output.match(FRAME_PLACE)) {
    return `--output ${output} needs a place for the frame's number, as in frame-%04d.png`;
  }
  return formatProblem(output, flags);
}
