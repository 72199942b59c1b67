import { type ExecFileException, execFile } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { bundleName, cacheOf } from '../bundle.js';
import type { Samples, Setup } from '../trial.js';

const SCRIPT = `
  const { run } = await import(process.argv[1]);
  const samples = await run(JSON.parse(process.argv[2]));
  process.stdout.write('\\n' + JSON.stringify(samples), () => process.exit());`;

/** Runs Node with these arguments, and returns what it printed. The signal kills it. */
export async function runNode(words: readonly string[], signal: AbortSignal): Promise<string> {
  try {
    return (await promisify(execFile)(process.execPath, words, { maxBuffer: 1 << 26, signal, killSignal: 'SIGKILL' }))
      .stdout;
  } catch (error) {
    const { stderr = '', signal: killer, code } = error as ExecFileException;
    throw new Error(/^\w*Error\b.*/m.exec(stderr)?.[0] ?? `Node ended with ${killer ?? code}: ${stderr.trim()}`);
  }
}

/** Runs a trial in a new process. */
export async function runInNode(setup: Setup, signal: AbortSignal): Promise<Samples> {
  const url = pathToFileURL(join(cacheOf('node'), bundleName(setup.module))).href;
  const stdout = await runNode(
    ['--expose-gc', '--input-type=module', '-e', SCRIPT, url, JSON.stringify(setup)],
    signal,
  );
  return JSON.parse(stdout.slice(stdout.lastIndexOf('\n')));
}
