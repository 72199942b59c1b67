import { Command, InvalidArgumentError, Option } from 'commander';
import { bundle, hasFox } from './bundle.js';
import { ENTRIES } from './entries.js';
import { formatTable, type Result, summarize } from './results.js';
import type { Host, Samples, Setup } from './trial.js';

const HOSTS: Record<Host, () => Promise<import('./hosts/node.js').Runner>> = {
  node: async () => (await import('./hosts/node.js')).openNode(),
  chromium: async () => (await import('./hosts/chromium.js')).openChromium(),
};
const SCENES = [...new Set(ENTRIES.map(({ scene }) => scene))];
const CONTENDERS = [...new Set(ENTRIES.map(({ contender }) => contender))];

function positive(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('It must be a number above 0.');
  return Number(text);
}

function listOf(known: readonly string[]): (text: string) => string[] {
  return (text) => {
    if (text.split(',').every((name) => known.includes(name))) return text.split(',');
    throw new InvalidArgumentError(`Choose from ${known.join(', ')}.`);
  };
}

const flags = new Command('npm run bench --')
  .option('--scene <names>', SCENES.join(', '), listOf(SCENES))
  .addOption(new Option('--host <host>', 'default: both').choices(Object.keys(HOSTS)))
  .option('--only <contenders>', CONTENDERS.join(', '), listOf(CONTENDERS))
  .option('--quick', 'one short round; by default of swarm, in Node, and only ours')
  .option('--rounds <n>', 'how often each row runs, in turn with the others', positive, 3)
  .option('--seconds <s>', 'the longest that a round times frames for', positive, 3)
  .option('--count <n>', "in place of a scene's own number of objects", positive)
  .option('--json', 'print { "results": [...] }')
  .parse()
  .opts<{
    scene?: string[];
    host?: Host;
    only?: string[];
    quick?: true;
    rounds: number;
    seconds: number;
    count?: number;
    json?: true;
  }>();

const { quick, count } = flags;
const { scene: scenes = quick ? ['swarm'] : SCENES, only = quick ? ['heddle'] : CONTENDERS } = flags;
const hosts = flags.host ? [flags.host] : quick ? (['node'] as const) : (Object.keys(HOSTS) as Host[]);
const [rounds, seconds, frames] = quick ? [1, 0.5, 100] : [flags.rounds, flags.seconds, 300];

const results: Result[] = [];
for (const host of hosts) {
  const setups: Setup[] = ENTRIES.filter(
    (entry) => scenes.includes(entry.scene) && only.includes(entry.contender) && (entry.hosts?.includes(host) ?? true),
  )
    .filter(({ mode }) => !quick || mode !== 'defaults')
    .map((entry) => ({ ...entry, host, count, hasFox, frames, seconds }));
  if (setups.length === 0) continue;
  await bundle(
    host,
    setups.map(({ module }) => module),
  );
  const runner = await HOSTS[host]();
  try {
    const samples = setups.map((): Samples[] => []);
    for (let round = 1; round <= rounds; round++) {
      for (const [index, setup] of setups.entries()) {
        console.error(
          `${host}, round ${round}: ${setup.scene} ${setup.contender} ${setup.mode}, ${setup.workers} workers`,
        );
        samples[index].push(await runner.run(setup));
      }
    }
    results.push(...setups.map((setup, index) => summarize(setup, samples[index])));
  } finally {
    await runner.close();
  }
}
console.log(flags.json ? JSON.stringify({ results }, undefined, 2) : formatTable(results));
