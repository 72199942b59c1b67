import { createHash } from 'node:crypto';
import { readdir, stat } from 'node:fs/promises';
import { basename, join, relative, resolve } from 'node:path';
import { fail, messageOf } from '../../shared/errors.js';
import { type BatchFlags, FRAME_PLACE, isSequence } from './batch-flags.js';

/** One picture. With no model it shows a demo, and with no frame it is a still. */
export interface Task {
  model?: string;
  frame?: number;
  output: string;
}

export interface Plan {
  count: number;
  /** Made as they are asked for, model by model and frame by frame. */
  tasks: IterableIterator<Task>;
  /** Folders that could not be searched, or that hold no model. */
  problems: string[];
}

interface Input {
  model?: string;
  /** Its picture's path in the output folder, without an extension. */
  stem: string;
}

const MODEL = /\.gl(b|tf)$/i;

export const isUrl = (location: string): boolean => /^(https?:\/\/|file:|data:|blob:)/i.test(location);

/** Hidden entries and links to folders are passed over, so a search always ends. */
async function search(folder: string, within: string, problems: string[]): Promise<Input[]> {
  const entries = await readdir(join(folder, within), { withFileTypes: true }).catch((error) => {
    problems.push(`cannot search ${join(folder, within)}: ${messageOf(error)}`);
    return [];
  });
  const found: Input[][] = [];
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = join(within, entry.name);
    if (entry.name.startsWith('.')) continue;
    if (entry.isDirectory()) found.push(await search(folder, path, problems));
    else if (MODEL.test(path)) found.push([{ model: join(folder, path), stem: path.replace(MODEL, '') }]);
  }
  return found.flat();
}

async function inputsAt(location: string, { assets }: BatchFlags, problems: string[]): Promise<Input[]> {
  // With --assets, a model is named within the assets and not on the disk.
  const status = isUrl(location) || assets ? undefined : await stat(location).catch(() => undefined);
  if (!status?.isDirectory()) {
    const name = basename(isUrl(location) ? location.replace(/[?#].*/s, '') : location);
    return [{ model: location, stem: name.replace(MODEL, '').replace(/^\.*$/, 'model') }];
  }
  const found = await search(location, '', problems);
  if (found.length === 0) problems.push(`${location}: the folder holds no .glb or .gltf file`);
  return found;
}

/**
 * Inputs that would share a name all get a tag from their own path, so that the names do not depend on their order.
 * Some disks take names that differ in case or in Unicode form for the same.
 */
function nameApart(inputs: Input[]): Input[] {
  const sourceOf = ({ model = '' }: Input): string => (isUrl(model) ? model : relative('.', resolve(model)));
  const keyOf = ({ stem }: Input): string => stem.normalize('NFC').toLowerCase();
  const distinct = [...new Map(inputs.map((input) => [sourceOf(input), input])).values()];
  const uses = new Map<string, number>();
  for (const input of distinct) uses.set(keyOf(input), (uses.get(keyOf(input)) ?? 0) + 1);
  const owners = new Map<string, Input>();
  for (const input of distinct) {
    const tag = createHash('sha256').update(sourceOf(input)).digest('hex').slice(0, 8);
    const named = uses.get(keyOf(input)) === 1 ? input : { ...input, stem: `${input.stem}-${tag}` };
    const other = owners.get(keyOf(named));
    if (other) fail('invalid-argument', `${other.model} and ${input.model} would get one picture; rename either`);
    owners.set(keyOf(named), named);
  }
  return [...owners.values()];
}

function outputFor(
  { stem }: Input,
  frame: number | undefined,
  { output, outDir = '', format = 'png' }: BatchFlags,
): string {
  const digits = (width: number): string => String(frame).padStart(width, '0');
  if (output === undefined) return join(outDir, `${stem}${frame === undefined ? '' : `-${digits(4)}`}.${format}`);
  return frame === undefined ? output : output.replace(FRAME_PLACE, (_, width = '0') => digits(Number(width)));
}

/** Which pictures the command line asks for, and where each goes. */
export async function planPictures(locations: string[], flags: BatchFlags): Promise<Plan> {
  const problems: string[] = [];
  const found: Input[][] = [];
  for (const model of locations)
    found.push(flags.outDir ? await inputsAt(model, flags, problems) : [{ model, stem: '' }]);
  const inputs = locations.length > 0 ? nameApart(found.flat()) : [{ stem: flags.demo ?? 'weave' }];
  const turnFrames = flags.turntable ? Math.max(Math.round(flags.fps * flags.turnSeconds), 1) : 1;
  const [first, last] = flags.frames ?? [0, turnFrames - 1];

  function* tasks(): IterableIterator<Task> {
    for (const input of inputs) {
      for (let number = first; number <= last; number++) {
        const frame = isSequence(flags) ? number : undefined;
        yield { model: input.model, frame, output: outputFor(input, frame, flags) };
      }
    }
  }
  return { count: inputs.length * (last - first + 1), tasks: tasks(), problems };
}
