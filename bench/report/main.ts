import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Command } from 'commander';
import type { Run } from '../results.js';
import { drawChart } from './chart.js';
import { mergeRuns, writeReport } from './report.js';

function readRun(path: string): Run {
  const text = readFileSync(path, 'utf8');
  // Without --silent, npm prints the script's name first.
  const start = text.search(/^\{/m);
  const run = start < 0 ? undefined : JSON.parse(text.slice(start));
  if (run?.version !== 1) throw new Error(`${path} is not the output of "npm run bench -- --json", version 1`);
  return run;
}

const program: Command = new Command('npm run bench:report --')
  .description('Prints saved runs of the benchmark as Markdown, with each target held or missed.')
  .argument('<runs...>', 'files that --json printed; a later one replaces the rows of an earlier one')
  .option('--chart <file>', 'also draw an SVG chart there')
  .parse();

try {
  const run = mergeRuns(program.args.map(readRun));
  const { chart: path } = program.opts<{ chart?: string }>();
  if (path) {
    const chart = drawChart(run.results, run.machine);
    if (!chart) throw new Error('the chart needs swarm, city or crowd, run in Chromium');
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, chart);
  }
  console.log(writeReport(run));
} catch (error) {
  program.error(`error: ${(error as Error).message}`);
}
