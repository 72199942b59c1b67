import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { FrameStatistics } from '../../main/statistics.js';
import { encodePicture } from '../../render/picture/encode-picture.js';
import type { Renderer } from '../../render/renderer.js';
import { addBatchFlags, type BatchFlags, isBatch, outputProblem } from '../batch/batch-flags.js';
import { queueProblem } from '../farm/queue-flags.js';
import { explainInterrupt } from '../interrupt.js';
import { checkWritable, type Output, writeOutputs } from '../output-file.js';
import { addPictureFlags, conflictIn } from '../picture/picture-flags.js';
import { formatOf } from '../picture/picture-format.js';
import { settingsBelowFlags } from '../picture/picture-settings.js';
import { drawPicture } from '../picture/stage.js';
import { startRenderer } from '../picture/start-renderer.js';
import { loadSubject, type Subject } from '../picture/subject.js';
import { counted, print, printWarning } from '../terminal.js';

interface RenderFlags extends BatchFlags {
  stats?: string;
  trace?: string;
  capture?: string;
}

function describeFrame({
  triangles,
  draws,
  scopes,
  groups,
  contexts,
  policy,
  jobsByThread,
}: FrameStatistics): string[] {
  const threads = jobsByThread.map(
    (jobs, thread) => `${thread === 0 ? 'main thread' : `worker ${thread}`}: ${counted(jobs, 'job')}`,
  );
  return [
    `  ${counted(triangles, 'triangle')} in ${counted(draws, 'draw')}`,
    `  ${counted(scopes, 'scope')} in ${counted(groups, 'group')} and ${counted(contexts, 'context')}, ${policy} policy`,
    `  ${threads.join(', ')}`,
  ];
}

type Drawn = Awaited<ReturnType<typeof drawPicture>> & { records: Output[] };

/** Draws the picture, and makes the trace and the capture that the flags ask for. */
async function drawAndRecord(renderer: Renderer, subject: Subject, flags: RenderFlags): Promise<Drawn> {
  const trace = flags.trace && (await import('../../inspector/start-trace.js')).startTrace(renderer);
  const tools = flags.capture ? await import('../../inspector/capture-frame.js') : undefined;
  const [drawn, file] = await Promise.all([drawPicture(renderer, subject, flags), tools?.captureFrame(renderer)]);
  const records: Output[] = [];
  if (flags.trace && trace) records.push({ path: flags.trace, contents: `${JSON.stringify(await trace.stop())}\n` });
  if (flags.capture && file) records.push({ path: flags.capture, contents: file });
  return { ...drawn, statistics: { ...drawn.statistics, gpuTimes: undefined }, records };
}

async function draw(path: string | undefined, flags: RenderFlags, warnings: string[]): Promise<Drawn> {
  const starting = startRenderer(flags, flags.capture !== undefined);
  const stopping = starting.then(
    (renderer) => () => renderer.dispose(),
    () => undefined,
  );
  try {
    const subject = await loadSubject(path, flags, (message) => warnings.push(message));
    return await drawAndRecord(await starting, subject, flags);
  } finally {
    await (await stopping)?.();
  }
}

async function renderOne(
  path: string | undefined,
  output: string,
  flags: RenderFlags,
  command: Command,
): Promise<void> {
  const { stats, trace, capture } = flags;
  const taken = ['', output, path ?? ''].map((file) => resolve(file));
  for (const [flag, file] of Object.entries({ stats, trace, capture })) {
    if (file === undefined) continue;
    if (taken.includes(resolve(file))) command.error(`--${flag} needs a file of its own`);
    taken.push(resolve(file));
  }
  for (const file of [output, stats, trace, capture]) if (file) await checkWritable(file);

  using _ = explainInterrupt(() => 'interrupted');
  // A model's warnings wait for success, so that a failure is one line.
  const warnings: string[] = [];
  const { pixels, statistics, records } = await draw(path, flags, warnings);
  const outputs: Output[] = [{ path: output, contents: await encodePicture(pixels, formatOf(output)) }, ...records];
  if (stats) outputs.push({ path: stats, contents: `${JSON.stringify({ version: 1, ...statistics }, null, 2)}\n` });
  await writeOutputs(outputs);
  for (const warning of warnings) printWarning(warning);
  if (flags.quiet) return;
  for (const line of [`wrote ${resolve(output)} (${pixels.width}×${pixels.height})`, ...describeFrame(statistics)])
    print(line);
}

async function render(paths: string[], given: RenderFlags, command: Command): Promise<void> {
  const flags = { ...given, settings: settingsBelowFlags(command) };
  const problem = outputProblem(flags, paths.length) ?? conflictIn(flags, paths.length > 0) ?? queueProblem(flags);
  if (problem) command.error(problem);
  if (!flags.turntable && command.getOptionValueSource('turnSeconds') === 'cli')
    command.error('--turn-seconds needs --turntable');
  if (!isBatch(flags)) return renderOne(paths[0], flags.output as string, flags, command);
  const misplaced = (['stats', 'trace', 'capture'] as const).find((name) => flags[name] !== undefined);
  if (misplaced) command.error(`--${misplaced} is for a single picture`);
  const { runBatch } = await import('../batch/run-batch.js');
  if (!(await runBatch(paths, flags))) process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .argument('[models...]', '.glb or .gltf files, their URLs, or folders of them; without one, a demo')
    .option('-o, --output <file>', "a .png, .jpg or .webp; 'frame-%04d.png' for frames; - for raw RGBA")
    .option('--stats <file>', "also write the frame's statistics as JSON")
    .option('--trace <file>', 'also write what each thread did, as a trace that Perfetto opens')
    .option('--capture <file>', 'also save the frame, for replay and inspect')
    .option('-q, --quiet', 'print only warnings and errors');
  addPictureFlags(addBatchFlags(command)).action(render);
}
