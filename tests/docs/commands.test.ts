import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { addRegistryFlags } from '../../src/cli/registry-flags.js';
import { blocksIn, type Page, pages, parsePage, root } from './pages.js';

const { scripts } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** The lines of its shell blocks, and the code in its prose. */
function commandLines(page: Page): { line: number; text: string }[] {
  const fenced = blocksIn([page], 'sh').flatMap(({ line, code }) =>
    code
      .replaceAll('\\\n', '')
      .split('\n')
      .map((text, index) => ({ line: line + index, text: text.replace(/(^| )#.*/, '') })),
  );
  const inline = page.prose.flatMap((prose, index) =>
    [...prose.matchAll(/`([^`]+)`/g)].map(([, text]) => ({ line: index + 1, text })),
  );
  return [...fenced, ...inline];
}

async function faultsOfHeddle([name, ...words]: string[]): Promise<string[]> {
  if (['help', '--help', '--version'].includes(name) || /^[A-Z<…]/.test(name)) return [];
  if (!existsSync(join(root, `src/cli/commands/${name}.ts`))) return [`there is no command ${name}`];
  let command = new Command(name);
  (await import(`../../src/cli/commands/${name}.ts`)).define(command);
  addRegistryFlags(command, words);
  if (command.commands.length > 0 && /^[a-z]/.test(words[0] ?? '')) {
    command = command.commands.find((other) => other.name() === words[0]);
    if (!command) return [`there is no command ${name} ${words[0]}`];
  }
  const flags = ['--help', ...command.options.flatMap(({ short, long }) => [short, long])];
  return words
    .map((word) => /^--?[a-z][\w-]*/.exec(word)?.[0])
    .filter((flag) => flag && !flags.includes(flag))
    .map((flag) => `${name} has no flag ${flag}`);
}

async function faultsOf(page: Page): Promise<string[]> {
  const faults: string[] = [];
  for (const { line, text } of commandLines(page)) {
    for (const part of text.split(/[|&;]/)) {
      const words = /^\s*(?:\w+=\S+ )*(?:npx )?heddle +(\S.*)/.exec(part)?.[1].trim().split(/ +/);
      const found = words ? await faultsOfHeddle(words) : [];
      const script = /\bnpm run ([a-z][\w:-]*)/.exec(part)?.[1];
      if (script && !scripts[script]) found.push(`there is no script ${script}`);
      faults.push(...found.map((fault) => `${page.path}:${line}: ${fault}`));
    }
  }
  return faults;
}

test('the docs name only commands, flags and scripts that exist', async () => {
  expect((await Promise.all(pages.map(faultsOf))).flat()).toEqual([]);
});

test('a wrong command, flag or script is found', async () => {
  const text =
    '```sh\nnpx heddle render a.glb -o a.png --sise=9\n```\n`heddle assets bake`, `heddle paint`, `npm run away`';
  expect(await faultsOf(parsePage('wrong.md', text))).toEqual([
    'wrong.md:2: render has no flag --sise',
    'wrong.md:4: there is no command assets bake',
    'wrong.md:4: there is no command paint',
    'wrong.md:4: there is no script away',
  ]);
});
