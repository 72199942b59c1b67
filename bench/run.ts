import { availableParallelism, cpus, totalmem } from 'node:os';
import { Command, InvalidArgumentError, Option } from 'commander';
import { bundle, hasFox, installPeers } from './bundle.js';
import { ENTRIES } from './entries.js';
import { runInNode } from './hosts/node.js';
import { compareAll } from './pictures.js';
import { formatTable, listProblems, type Run, rowOf, summarize } from './results.js';
import { runRounds } from './rounds.js';
import { buildPackage, runStart } from './start.js';
import type { Host, Samples, Setup } from './trial.js';

const HOSTS: readonly Host[] = ['chromium', 'node'];
const SCENES = [...new Set(ENTRIES.map(({ scene }) => scene))];
const CONTENDERS = [...new Set(ENTRIES.map(({ contender }) => contender))];
const MODES = [...new Set(ENTRIES.map(({ mode }) => mode))];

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

const program = new Command('npm run bench --');
const flags = program
  .option('--scene <names>', SCENES.join(', '), listOf(SCENES))
  .addOption(new Option('--host <host>', 'default: both').choices(HOSTS))
  .option('--only <contenders>', CONTENDERS.join(', '), listOf(CONTENDERS))
  .option('--mode <names>', 'only rows of these modes', listOf(MODES))
  .option('--quick', 'one short round; by default of swarm, in Node, and only ours')
  .option('--rounds <n>', 'how often each row runs, in turn with the others', positive, 3)
  .option('--seconds <s>', 'the longest that a round times frames for', positive, 1.5)
  .option('--minutes <m>', 'after the first round, only the rows that fit in this time run again', positive, 18)
  .option('--timeout <s>', 'a row that takes longer over a round fails', positive, 150)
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
    minutes: number;
    timeout: number;
    mode?: string[];
    count?: number;
    json?: true;
  }>();

async function runRow(setup: Setup, signal: AbortSignal): Promise<Samples> {
  if (setup.scene === 'start') return runStart(setup, signal);
  if (setup.host === 'node') return runInNode(setup, signal);
  return (await import('./hosts/chromium.js')).runInChromium(setup, signal);
}

const { quick, count } = flags;
const { scene: scenes = quick ? ['swarm'] : SCENES, only = quick ? ['heddle'] : CONTENDERS } = flags;
const { mode: modes = MODES.filter((mode) => !quick || mode !== 'defaults') } = flags;
const hosts = flags.host ? [flags.host] : quick ? (['node'] as const) : HOSTS;
const [rounds, seconds, frames] = quick ? [1, 0.5, 100] : [flags.rounds, flags.seconds, 300];

const wanted = hosts.flatMap((host) =>
  ENTRIES.filter(
    (entry) => scenes.includes(entry.scene) && only.includes(entry.contender) && modes.includes(entry.mode),
  )
    .filter((entry) => entry.hosts?.includes(host) ?? true)
    .map((entry): Setup => ({ ...entry, host, count: count ?? entry.count, hasFox, frames, seconds })),
);
const setups = wanted.filter(({ needsFox }) => hasFox || !needsFox);
if (setups.length < wanted.length)
  console.error(`${wanted.length - setups.length} rows need Fox.glb, and are left out`);
if (setups.length === 0) program.error('error: no row has that scene, host, contender and mode');

if (setups.some(({ form }) => form)) installPeers();
// The bundles for Chromium take a decoder from the build, and `start` runs the built command.
if (setups.some(({ host, scene }) => host === 'chromium' || scene === 'start')) await buildPackage();
for (const host of new Set(setups.map(({ host }) => host)))
  await bundle(
    host,
    setups.filter((setup) => setup.host === host),
  );
const limits = { rounds, seconds: 60 * flags.minutes - process.uptime(), rowSeconds: flags.timeout };
const outcomes = await runRounds(setups, runRow, limits, console.error);

const measured = outcomes.filter((outcome) => outcome.rounds.length > 0);
const pictures = compareAll(measured.map(({ setup, rounds: [first] }) => ({ ...setup, picture: first.picture })));
const run: Run = {
  version: 1,
  machine: `${availableParallelism()} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.versions.node}`,
  count,
  results: measured.map((outcome, index) => ({
    ...summarize(outcome.setup, outcome.rounds),
    picture: pictures[index],
  })),
  failures: outcomes.flatMap(({ setup, error }) => (error === undefined ? [] : { ...rowOf(setup), error })),
};
console.log(flags.json ? JSON.stringify(run, undefined, 2) : formatTable(run.results));
for (const problem of listProblems(run)) {
  console.error(problem);
  process.exitCode = 1;
}
