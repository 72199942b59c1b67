import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export interface Block {
  page: string;
  /** Of its first line of code. */
  line: number;
  language: string;
  /** What follows the language on the opening fence, which readers do not see. */
  note: string;
  code: string;
}

export interface Page {
  /** From the root, with forward slashes. */
  path: string;
  blocks: Block[];
  /** Its lines, with those of the blocks left empty. */
  prose: string[];
}

export function parsePage(path: string, text: string): Page {
  const blocks: Block[] = [];
  let open: Block | undefined;
  const prose = text.split(/\r?\n/).map((line, index) => {
    const fence = /^\s*```(\w*) *(.*)$/.exec(line);
    if (!open && !fence) return line;
    if (open && fence) open = undefined;
    else if (open) open.code += `${line}\n`;
    else {
      open = { page: path, line: index + 2, language: fence[1], note: fence[2], code: '' };
      blocks.push(open);
    }
    return '';
  });
  if (open) throw new Error(`${path}:${open.line}: the block is never closed`);
  return { path, blocks, prose };
}

export const pages: Page[] = ['', 'docs/', 'examples/', 'template/', 'tests/compatibility/'].flatMap((folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => parsePage(folder + name, readFileSync(join(root, folder, name), 'utf8'))),
);

export const blocksIn = (list: Page[], ...languages: string[]): Block[] =>
  list.flatMap(({ blocks }) => blocks).filter(({ language }) => languages.includes(language));
