import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { type Command, CommanderError } from 'commander';
import { parseCommandLine, storeCommandLineToRegistry } from '../settings/command-line.js';
import { warnOfUnknownKeys } from '../settings/heddle-keys.js';
import { applyRegistryFlags, type RegistryFlag, splitAnchor } from '../settings/registry-flags.js';
import { globalSettings } from '../settings/settings-registry.js';
import { mergeStartupFolders } from '../settings/startup.js';
import { MAX_JSON_LENGTH } from '../shared/json/parse-json.js';
import { printError, printWarning } from './terminal.js';

const PLATFORMS: Record<string, string> = { linux: 'Linux', darwin: 'Mac', win32: 'Windows' };

/** Stops a little past the limit, which the merge then reports. */
async function readStandardInput(): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of process.stdin) {
    chunks.push(chunk);
    length += chunk.length;
    if (length > 4 * MAX_JSON_LENGTH) break;
  }
  return Buffer.concat(chunks);
}

/** Fills the global registry and prints the dumps. False if a step failed. */
async function fillSettings(command: Command, words: string[], flags: RegistryFlag[]): Promise<boolean> {
  const registry = globalSettings();
  registry.onWarning = printWarning;
  storeCommandLineToRegistry(registry, parseCommandLine(words));
  const project: string | undefined = command.getOptionValue('projectPath');
  let badFiles = 0;
  if (project !== undefined) {
    if (!existsSync(project)) printWarning(`there is no project at ${project}`);
    badFiles = mergeStartupFolders(registry, {
      project: resolve(project),
      user: join(homedir(), '.heddle'),
      tags: [command.name()],
      platform: PLATFORMS[process.platform],
    }).errors.length;
  }
  const readsInput = flags.some(({ name, value }) => name === 'regset-file' && splitAnchor(value)[0] === '-');
  const { dumps, errors } = applyRegistryFlags(registry, flags, readsInput ? await readStandardInput() : undefined);
  warnOfUnknownKeys(registry);
  for (const error of errors) printError(error);
  for (const dump of dumps) process.stdout.write(`${dump}\n`);
  return errors.length + badFiles === 0;
}

/**
 * Gives a command, or each of its subcommands, the `--reg…` flags. They have run on `globalSettings()` by the time its
 * action starts, and it does not start if one failed. `words` are the arguments after the command's name.
 */
export function addRegistryFlags(command: Command, words: string[]): void {
  for (const subcommand of command.commands) addRegistryFlags(subcommand, words.slice(1));
  if (command.commands.length > 0) return;

  command
    .optionsGroup('Settings, changed from left to right:')
    .option('--regset <pointer=value>', 'set a value')
    .option('--regremove <pointer>', 'remove a value')
    .option('--regset-file <file[::anchor]>', 'merge a file; - is standard input')
    .option('--regdump <pointer>', 'print a value as JSON, after all changes')
    .option('--regdumpall', 'print everything')
    .option('--project-path <dir>', "first merge a project's and the user's Registry folders");
  const flags: RegistryFlag[] = [];
  for (const name of ['regset', 'regremove', 'regset-file', 'regdump'] as const) {
    command.on(`option:${name}`, (value: string) => flags.push({ name, value }));
  }
  command.on('option:regdumpall', () => flags.push({ name: 'regdump', value: '' }));
  command.hook('preAction', async () => {
    if (!(await fillSettings(command, words, flags))) throw new CommanderError(1, 'heddle.reported', '');
  });
}
