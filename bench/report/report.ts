import { mainShare, project } from '../profile.js';
import { listProblems, nameOf, type Result, type Run } from '../results.js';
import { figureOf, HOST_NAMES, labelOf } from './labels.js';
import { judge, type Sourced, type Verdict } from './targets.js';

export type Merged = Run & { results: Sourced[] };

const CORES = [2, 4, 8, 16];

/** Several runs as one. Where a row is in more than one, the last has it, even if it failed there. */
export function mergeRuns(runs: readonly Run[]): Merged {
  const results = new Map<string, Sourced>();
  const failures = new Map<string, Run['failures'][0]>();
  for (const [run, saved] of runs.entries()) {
    if (saved.count !== runs[0].count) throw new Error('the runs differ in --count, so their rows do not compare');
    for (const failure of saved.failures) {
      results.delete(nameOf(failure));
      failures.set(nameOf(failure), failure);
    }
    for (const result of saved.results) {
      results.set(nameOf(result), { ...result, run });
      if (!saved.failures.some((failure) => nameOf(failure) === nameOf(result))) failures.delete(nameOf(result));
    }
  }
  const machine = [...new Set(runs.map((run) => run.machine))].join('; ');
  return { ...runs[0], machine, results: [...results.values()], failures: [...failures.values()] };
}

function section(title: string, head: string[], rows: string[][]): string[] {
  if (rows.length === 0) return [];
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  return [`## ${title}`, lines.join('\n')];
}

function verdictCells({ scene, host, claim, target, value, isHeld, against, isAcrossRuns }: Verdict): string[] {
  const outcome = value === undefined ? 'not measured' : isHeld ? 'held' : '**missed**';
  const figure = value === undefined ? '' : figureOf(value);
  const other = against ? `${labelOf(against)}${isAcrossRuns ? ' (another run)' : ''}` : '';
  return [`\`${scene}\``, HOST_NAMES[host], figure, claim, target, outcome, other];
}

function timeCells(row: Result): string[] {
  const { scene, form = '', medianMs, p99Ms, spread, rounds, gpuIdleMs, triangles, frames } = row;
  return [
    ...[`\`${scene}\``, labelOf(row), form, figureOf(medianMs), figureOf(p99Ms)],
    rounds > 1 ? `${Math.round(100 * spread)}%` : '',
    ...[figureOf(gpuIdleMs), triangles.toLocaleString('en-US'), String(frames)],
  ];
}

/** The targets, every row, the projection and the memory, as Markdown. */
export function writeReport(run: Merged): string {
  const { results, machine, count } = run;
  const scenes = [...new Set(results.map(({ scene }) => scene))];
  const byScene = results.toSorted((a, b) => scenes.indexOf(a.scene) - scenes.indexOf(b.scene));
  const profiles = results.flatMap(({ scene, host, profile }) =>
    profile ? { where: [`\`${scene}\``, HOST_NAMES[host]], profile } : [],
  );
  const timeHead = [
    'Scene',
    'Contender',
    'Form',
    'Median ms',
    'p99 ms',
    'Spread',
    'GPU idle ms',
    'Triangles',
    'Frames',
  ];
  return [
    `Measured on ${machine}.`,
    ...(count ? [`**With --count ${count}: these are not the scenes that the targets are for.**`] : []),
    ...listProblems(run).map((problem) => `- ${problem}`),
    ...section(
      'Targets',
      ['Scene', 'Host', 'Ours', 'What', 'Target', 'Verdict', 'Against'],
      judge(results).map(verdictCells),
    ),
    ...Object.entries(HOST_NAMES).flatMap(([host, name]) =>
      section(name, timeHead, byScene.filter((row) => row.host === host).map(timeCells)),
    ),
    ...section(
      'Where one thread spends a frame',
      ['Scene', 'Host', 'Part', 'ms', 'Tasks'],
      profiles.flatMap(({ where, profile: { mainMs, jobs } }) => [
        [...where, 'main thread only', figureOf(mainMs), ''],
        ...jobs.map(({ id, ms, tasks }) => [...where, `\`${id}\``, figureOf(ms), String(tasks)]),
      ]),
    ),
    ...section(
      'A projection, in ms: jobs divided evenly, at no cost for sharing',
      ['Scene', 'Host', 'Main thread only', '1 core, measured', ...CORES.map((cores) => `${cores} cores`)],
      profiles.map(({ where, profile }) => [
        ...where,
        `${Math.round(100 * mainShare(profile))}%`,
        ...[1, ...CORES].map((cores) => figureOf(project(profile, cores))),
      ]),
    ),
    ...section(
      'Memory of the process',
      ['Scene', 'Contender', 'Peak MB', 'Bytes an object'],
      results.flatMap(({ memory, ...row }) =>
        memory
          ? [[`\`${row.scene}\``, labelOf(row), figureOf(memory.peakBytes / 1e6), figureOf(memory.bytesPerObject)]]
          : [],
      ),
    ),
  ].join('\n\n');
}
