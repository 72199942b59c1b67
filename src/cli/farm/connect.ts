import type { Redis } from 'ioredis';
import { fail, messageOf } from '../../shared/errors.js';
import type { QueueFlags } from './queue-flags.js';

const CONNECT_MS = 5000;
const RETRY_MS = 500;

export interface Farm {
  bullmq: typeof import('bullmq');
  connection: Redis;
  /** The queue's. */
  name: string;
  /** The server, without any password. */
  address: string;
}

/** Node gives an error with no message when every address of a host refuses. */
export const redisReason = (error: unknown): string =>
  messageOf(error) || String((error as NodeJS.ErrnoException).code);

async function importPackages(): Promise<[Farm['bullmq'], { Redis: typeof Redis }]> {
  try {
    return await Promise.all([import('bullmq'), import('ioredis')]);
  } catch (error) {
    const remedy = 'run "npm install bullmq ioredis"';
    return fail('missing-dependency', `--queue needs the packages bullmq and ioredis; ${remedy}`, error);
  }
}

/** Fails at once if Redis is not there. A connection that breaks later is made again for as long as it takes. */
export async function connect({ queue, queueName = 'heddle' }: QueueFlags): Promise<Farm> {
  const [bullmq, { Redis }] = await importPackages();
  const { protocol, host } = new URL(queue);
  const address = `${protocol}//${host}`;
  const connection = new Redis(queue, { maxRetriesPerRequest: null, retryStrategy: () => RETRY_MS });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      // The listener stays, since the client prints any error that nobody hears.
      connection.once('ready', resolve).on('error', reject);
      timer = setTimeout(reject, CONNECT_MS, `no answer in ${CONNECT_MS / 1000} s`);
    });
  } catch (error) {
    connection.disconnect();
    fail('io-error', `cannot use Redis at ${address} (${redisReason(error)}); start it, or check --queue`, error);
  } finally {
    clearTimeout(timer);
  }
  return { bullmq, connection, name: queueName, address };
}
