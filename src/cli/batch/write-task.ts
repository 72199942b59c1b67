import { stat } from 'node:fs/promises';
import { encodePicture } from '../../render/picture/encode-picture.js';
import { checkWritable, makeFolderFor, writeOutputs } from '../output-file.js';
import { formatOf } from '../picture/picture-format.js';
import type { Painter } from './painter.js';
import type { Task } from './plan.js';
import type { Outcome } from './progress.js';

/** Draws a picture into its file. One that is there is whole, since it got its name only when it was. */
export async function writeTask(painter: Pick<Painter, 'draw'>, task: Task, skipExisting = false): Promise<Outcome> {
  const { output: path } = task;
  const status = skipExisting ? await stat(path).catch(() => undefined) : undefined;
  if (status?.isFile() && status.size > 0) return 'kept';
  await makeFolderFor(path);
  await checkWritable(path);
  await writeOutputs([{ path, contents: await encodePicture(await painter.draw(task), formatOf(path)) }]);
  return 'wrote';
}
