import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { bundleName, cacheOf } from '../bundle.js';
import type { Samples, Setup } from '../trial.js';

export interface Runner {
  run(setup: Setup): Promise<Samples>;
  close(): unknown;
}

const SCRIPT = `
  const { run } = await import(process.argv[1]);
  const samples = await run(JSON.parse(process.argv[2]));
  process.stdout.write('\\n' + JSON.stringify(samples), () => process.exit());`;

/** Runs each trial in a new process. */
export async function openNode(): Promise<Runner> {
  return {
    async run(setup) {
      const url = pathToFileURL(join(cacheOf('node'), bundleName(setup.module))).href;
      const words = ['--input-type=module', '-e', SCRIPT, url, JSON.stringify(setup)];
      const { stdout } = await promisify(execFile)(process.execPath, words, { maxBuffer: 1 << 26 });
      return JSON.parse(stdout.slice(stdout.lastIndexOf('\n')));
    },
    close() {},
  };
}
