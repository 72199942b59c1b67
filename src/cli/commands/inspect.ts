import { once } from 'node:events';
import type { Command } from 'commander';
import { describeCapture } from '../../inspector/describe-capture.js';
import { readCapture } from '../../main/capture/read-capture.js';
import { readFile } from '../../shared/files-node.js';
import { print } from '../terminal.js';

async function inspect(name: string, flags: { commands: boolean; shaders?: boolean }): Promise<void> {
  const capture = readCapture(await readFile(name), name);
  const { stdout } = process;
  for (const line of describeCapture(capture, flags)) {
    print(line);
    // A million commands must not pile up ahead of a slow reader, nor be formatted for one that has gone.
    if (stdout.writableNeedDrain) await once(stdout, 'drain').catch(() => {});
    if (!stdout.writable) return;
  }
}

export function define(command: Command): void {
  command
    .argument('<capture>', 'a file from render --capture, captureFrame or the inspector')
    .option('--no-commands', 'print only the graph and the resources')
    .option('--shaders', "also print the pipelines' WGSL")
    .action(inspect);
}
