import { resolve } from 'node:path';
import type { Command } from 'commander';
import { replayCapture } from '../../inspector/replay-capture.js';
import { encodePicture } from '../../render/picture/encode-picture.js';
import { readFile } from '../../shared/files-node.js';
import { wholeNumber } from '../flag-values.js';
import { checkWritable, writeOutputs } from '../output-file.js';
import { formatOf } from '../picture/picture-format.js';
import { print, printWarning } from '../terminal.js';

interface ReplayFlags {
  output: string;
  attachment?: string;
  maxMemory: number;
  timeout: number;
  quiet?: boolean;
}

async function replay(name: string, flags: ReplayFlags, command: Command): Promise<void> {
  const { output, attachment } = flags;
  const format = formatOf(output) ?? command.error(`--output ${output} must end in .png, .jpg, .jpeg or .webp`);
  if (resolve(output) === resolve(name)) command.error('--output needs a file of its own');
  await checkWritable(output);
  // Warnings wait for success, so that a failure is one line.
  const warnings: string[] = [];
  const pixels = await replayCapture(await readFile(name), {
    name,
    attachment,
    maxBytes: flags.maxMemory * 2 ** 20,
    timeoutMs: flags.timeout * 1000,
    onWarning: (message) => warnings.push(message),
  });
  await writeOutputs([{ path: output, contents: await encodePicture(pixels, format) }]);
  for (const warning of warnings) printWarning(warning);
  if (!flags.quiet) print(`wrote ${resolve(output)} (${pixels.width}×${pixels.height})`);
}

export function define(command: Command): void {
  command
    .argument('<capture>', 'a file from render --capture, captureFrame or the inspector')
    .requiredOption('-o, --output <file>', 'the picture to write: .png, .jpg or .webp')
    .option('--attachment <id>', "write this image in place of the frame's picture; inspect lists them")
    .option('--max-memory <MiB>', 'refuse a capture whose resources take more', wholeNumber(1, 2 ** 20), 2048)
    .option('--timeout <seconds>', 'give up on a GPU that takes longer', wholeNumber(1, 86_400), 120)
    .option('-q, --quiet', 'print only warnings and errors')
    .action(replay);
}
