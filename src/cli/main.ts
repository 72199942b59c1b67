import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { addRegistryFlags } from './registry-flags.js';
import { printError } from './terminal.js';

interface CommandEntry {
  summary: string;
  /** Imported only when the command is named, so that no command pays for another's start-up. */
  load(): Promise<{ define(command: Command): void }>;
}

const COMMANDS: Record<string, CommandEntry> = {
  render: { summary: 'draw models or a demo to pictures or frames', load: () => import('./commands/render.js') },
  work: { summary: 'draw the pictures that others queue in Redis', load: () => import('./commands/work.js') },
  view: { summary: 'look at a model or a demo in the browser', load: () => import('./commands/view.js') },
  replay: { summary: 'draw a captured frame again', load: () => import('./commands/replay.js') },
  inspect: { summary: "print a captured frame's graph and commands", load: () => import('./commands/inspect.js') },
  stress: { summary: 'check parallel frames against plain ones', load: () => import('./commands/stress.js') },
  new: { summary: 'make a project that runs as it is', load: () => import('./commands/new.js') },
  run: { summary: 'run a project in the browser, in Node or headless', load: () => import('./commands/run.js') },
  export: { summary: 'write a project as a static site', load: () => import('./commands/export.js') },
  doctor: { summary: 'say which GPU and threads Heddle gets here', load: () => import('./commands/doctor.js') },
  assets: { summary: 'build, watch and bundle assets', load: () => import('./commands/assets.js') },
  settings: { summary: 'change and print settings', load: () => import('./commands/settings.js') },
};

/** How long whatever a finished command left open may keep the process alive. */
const LINGER_MS = 500;

async function run(words: string[]): Promise<void> {
  const { version, description } = createRequire(import.meta.url)('heddle/package.json');
  const program = new Command('heddle')
    .description(description)
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: () => {} });
  const named = words[0] === 'help' ? words[1] : words[0];
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    if (name !== named) continue;
    (await load()).define(command);
    addRegistryFlags(command, words.slice(1));
  }
  await program.parseAsync(words, { from: 'user' });
}

/** Says what went wrong in one line, and gives the exit code: 2 for a mistake in the command line, else 1. */
function report(error: unknown): number {
  if (!(error instanceof CommanderError)) {
    printError(error);
    return 1;
  }
  if (error.exitCode === 0 || error.code === 'heddle.reported') return error.exitCode;
  // With no command at all, commander has already printed the help.
  if (error.code !== 'commander.help') printError(error.message.replace(/^error: /, ''));
  return 2;
}

function endSoon(): void {
  // The empty write calls back once a slow reader has taken everything before it.
  process.stdout.write('', () => setTimeout(() => process.exit(), LINGER_MS).unref());
}

/** Runs the `heddle` command. When it has finished or failed, the process ends. */
export async function main(words: string[]): Promise<void> {
  process.on('uncaughtException', (error) => process.exit(report(error)));
  // A reader that has seen enough, such as `head`, closes the pipe. A command that must know checks its own writes.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') throw error;
    });
  }
  try {
    await run(words);
  } catch (error) {
    process.exitCode = report(error);
  }
  endSoon();
}
