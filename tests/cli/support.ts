import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { createRenderer } from 'heddle';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { addPictureFlags } from '../../src/cli/picture/picture-flags.js';
import { drawPicture, loadSubject } from '../../src/cli/picture/stage.js';

export const BIN = fileURLToPath(new URL('../../dist/node/bin.js', import.meta.url));
export const CLI_WORKER = new URL('../../dist/node/cli-worker.js', import.meta.url);

/** Runs the built command to its end. A process that has to be killed has no code. */
export function heddle(cwd, ...words) {
  return new Promise((resolve) => {
    const child = execFile(process.execPath, [BIN, ...words], { cwd, timeout: 55_000 }, (_, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout, stderr }),
    );
  });
}

/** Draws as the command does, from its own flags, but in this process and on one renderer. A GPU warning fails the test. */
export function usePictures(options = {}) {
  const warnings = [];
  const pictures = {
    renderer: undefined,
    async draw(path, words) {
      const command = addPictureFlags(new Command().exitOverride());
      const flags = command.parse(typeof words === 'string' ? words.split(' ') : words, { from: 'user' }).opts();
      const subject = await loadSubject(path, flags, () => {});
      return drawPicture(pictures.renderer, subject, flags);
    },
  };
  beforeAll(async () => {
    const onWarning = (message) => warnings.push(message);
    pictures.renderer = await createRenderer({
      workers: 0,
      worker: CLI_WORKER,
      checkGpuErrors: true,
      onWarning,
      ...options,
    });
  });
  afterEach(() => expect(warnings.splice(0)).toEqual([]));
  afterAll(() => pictures.renderer?.dispose());
  return pictures;
}
