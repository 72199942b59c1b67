import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { type Command, CommanderError } from 'commander';
import { parseCommandLine, storeCommandLineToRegistry } from '../settings/command-line.js';
import { warnOfUnknownKeys } from '../settings/heddle-keys.js';
import { applyRegistryFlags, type RegistryFlag, splitAnchor } from '../settings/registry-flags.js';
import { globalSettings, SettingsRegistry } from '../settings/settings-registry.js';
import { mergeStartupFolders, type StartupFolders } from '../settings/startup.js';
import { MAX_JSON_LENGTH } from '../shared/json/parse-json.js';
import { printError, printWarning } from './terminal.js';

const PLATFORMS: Record<string, string> = { linux: 'Linux', darwin: 'Mac', win32: 'Windows' };

const startupFolders = new WeakMap<Command, () => StartupFolders>();
const appliedFlags = new WeakMap<Command, { flags: RegistryFlag[]; input: Uint8Array | undefined }>();

/** For a command whose arguments say which `Registry` folders come before its flags. It then has no `--project-path`. */
export function setStartupFolders(command: Command, folders: () => StartupFolders): void {
  startupFolders.set(command, folders);
}

function foldersOf(command: Command): StartupFolders | undefined {
  const project: string | undefined = command.getOptionValue('projectPath');
  if (project === undefined) return startupFolders.get(command)?.();
  if (!existsSync(project)) printWarning(`there is no project at ${project}`);
  return { project: resolve(project), user: join(homedir(), '.heddle'), tags: [command.name()] };
}

function mergeFolders(registry: SettingsRegistry, command: Command): readonly unknown[] {
  const folders = foldersOf(command);
  return folders ? mergeStartupFolders(registry, { platform: PLATFORMS[process.platform], ...folders }).errors : [];
}

/** A new registry from a running command's folders as they are now, and its flags. Throws the first fault. */
export function rereadSettings(command: Command): SettingsRegistry {
  const registry = new SettingsRegistry({ onWarning: () => {} });
  const { flags = [], input } = appliedFlags.get(command) ?? {};
  const [error] = [...mergeFolders(registry, command), ...applyRegistryFlags(registry, flags, input).errors];
  if (error) throw error;
  return registry;
}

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
  const badFiles = mergeFolders(registry, command).length;
  const readsInput = flags.some(({ name, value }) => name === 'regset-file' && splitAnchor(value)[0] === '-');
  const input = readsInput ? await readStandardInput() : undefined;
  const { dumps, errors } = applyRegistryFlags(registry, flags, input);
  appliedFlags.set(command, { flags, input });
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
    .option('--regdumpall', 'print everything');
  if (!startupFolders.has(command))
    command.option('--project-path <dir>', "first merge a project's and the user's Registry folders");
  const flags: RegistryFlag[] = [];
  for (const name of ['regset', 'regremove', 'regset-file', 'regdump'] as const) {
    command.on(`option:${name}`, (value: string) => flags.push({ name, value }));
  }
  command.on('option:regdumpall', () => flags.push({ name: 'regdump', value: '' }));
  command.hook('preAction', async () => {
    if (!(await fillSettings(command, words, flags))) throw new CommanderError(1, 'heddle.reported', '');
  });
}
