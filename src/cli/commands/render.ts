import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { FrameStatistics } from '../../main/statistics.js';
import { createRenderer, type Renderer } from '../../render/renderer.js';
import { checkWritable, type Output, writeOutputs } from '../output-file.js';
import { encodePicture, formatOf } from '../picture/encode-picture.js';
import { addPictureFlags, conflictIn, type PictureFlags } from '../picture/picture-flags.js';
import { settingsBelowFlags } from '../picture/picture-settings.js';
import { drawPicture, loadSubject, type Subject } from '../picture/stage.js';
import { counted, print, printWarning } from '../terminal.js';

interface RenderFlags extends PictureFlags {
  output: string;
  stats?: string;
  trace?: string;
  capture?: string;
  quiet?: boolean;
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
  const { workers, policy } = flags;
  const worker = new URL('./cli-worker.js', import.meta.url);
  const starting = createRenderer({
    workers,
    policy,
    checkGpuErrors: true,
    ...flags.settings,
    worker,
    width: 1,
    height: 1,
    capture: flags.capture !== undefined,
    onWarning: printWarning,
  });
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

async function render(path: string | undefined, flags: RenderFlags, command: Command): Promise<void> {
  const { output, stats, trace, capture } = flags;
  const format = formatOf(output) ?? command.error(`--output ${output} must end in .png, .jpg, .jpeg or .webp`);
  const conflict = conflictIn(flags, path !== undefined);
  if (conflict) command.error(conflict);
  if (format === 'jpeg' && flags.background === 'transparent')
    command.error('--background transparent needs PNG or WebP');
  const taken = ['', output, path ?? ''].map((file) => resolve(file));
  for (const [flag, file] of Object.entries({ stats, trace, capture })) {
    if (file === undefined) continue;
    if (taken.includes(resolve(file))) command.error(`--${flag} needs a file of its own`);
    taken.push(resolve(file));
  }
  for (const file of [output, stats, trace, capture]) if (file) await checkWritable(file);

  // A model's warnings wait for success, so that a failure is one line.
  const warnings: string[] = [];
  const { pixels, statistics, records } = await draw(
    path,
    { ...flags, settings: settingsBelowFlags(command) },
    warnings,
  );
  const outputs: Output[] = [{ path: output, contents: await encodePicture(pixels, format) }, ...records];
  if (stats) outputs.push({ path: stats, contents: `${JSON.stringify({ version: 1, ...statistics }, null, 2)}\n` });
  await writeOutputs(outputs);
  for (const warning of warnings) printWarning(warning);
  if (flags.quiet) return;
  for (const line of [`wrote ${resolve(output)} (${pixels.width}×${pixels.height})`, ...describeFrame(statistics)])
    print(line);
}

export function define(command: Command): void {
  command
    .argument('[model]', 'a .glb or .gltf file, or its URL; without one, a demo')
    .requiredOption('-o, --output <file>', 'the picture to write: .png, .jpg or .webp')
    .option('--stats <file>', "also write the frame's statistics as JSON")
    .option('--trace <file>', 'also write what each thread did, as a trace that Perfetto opens')
    .option('--capture <file>', 'also save the frame, for replay and inspect')
    .option('-q, --quiet', 'print only warnings and errors');
  addPictureFlags(command).action(render);
}
