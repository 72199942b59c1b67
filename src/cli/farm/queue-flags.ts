import { type Command, InvalidArgumentError, Option } from 'commander';

export interface QueueFlags {
  /** The URL of a Redis server. */
  queue: string;
  queueName?: string;
  root?: string;
}

function queueName(text: string): string {
  if (/^[\w.-]{1,64}$/.test(text)) return text;
  throw new InvalidArgumentError('Expected up to 64 letters, digits, dots, dashes and underscores.');
}

export function addQueueFlags(command: Command, { isWorker }: { isWorker: boolean }): Command {
  const queue = isWorker ? 'the Redis server to take jobs from' : "have 'heddle work' draw, through this Redis server";
  const root = isWorker
    ? 'the folder that holds all inputs and outputs; no job can leave it'
    : "this machine's view of the workers' root (default: the working folder)";
  return command
    .addOption(new Option('--queue <redis://…>', queue).makeOptionMandatory(isWorker))
    .option('--queue-name <name>', 'keeps farms on one server apart (default: heddle)', queueName)
    .addOption(new Option('--root <folder>', root).makeOptionMandatory(isWorker));
}

/** It does not repeat the URL, which may hold a password. */
export function queueProblem({ queue }: Partial<QueueFlags>): string | undefined {
  if (queue === undefined || (/^rediss?:\/\//.test(queue) && URL.canParse(queue) && new URL(queue).hostname)) return;
  return '--queue must be a URL such as redis://HOST:6379 or rediss://:PASSWORD@HOST:6380/0';
}
