import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { root } from './entry-points.js';

/** The help of a command and of all those below it, with each argument and flag on one line. */
export async function reportCommand(words: string[] = []): Promise<string> {
  const bin = join(root, 'dist/node/bin.js');
  const env = { ...process.env, NO_COLOR: '1' };
  const { stdout } = await promisify(execFile)(process.execPath, [bin, ...words, '--help'], { env });
  // Columns would shift every line when one flag grows.
  const help = stdout
    .replace(/\n {5,}/g, ' ')
    .replace(/(?<=\S) {2,}/g, '  ')
    .trim();
  const list = /^Commands:\n((?: .*\n?)+)/m.exec(help)?.[1] ?? '';
  const names = [...list.matchAll(/^ {2}([\w-]+)/gm)].map(([, name]) => name).filter((name) => name !== 'help');
  const below = await Promise.all(names.map((name) => reportCommand([...words, name])));
  return [`${words.length ? '##' : '#'} ${['heddle', ...words].join(' ')}\n\n\`\`\`\n${help}\n\`\`\`\n`, ...below].join(
    '\n',
  );
}
