import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { type Command, Option } from 'commander';
import type { App } from '../../engine/app.js';
import { FIXED_STEP } from '../../engine/launcher/launch.js';
import { takeSnapshot } from '../../engine/snapshot.js';
import { encodePicture } from '../../render/picture/encode-picture.js';
import { createRenderer } from '../../render/renderer.js';
import { createSimulator } from '../../render/simulator.js';
import type { SettingsRegistry } from '../../settings/settings-registry.js';
import * as values from '../flag-values.js';
import { stopRequest } from '../interrupt.js';
import { checkWritable, type Output, writeOutputs } from '../output-file.js';
import { formatOf } from '../picture/picture-format.js';
import { LiveProject } from '../project/live-project.js';
import { type Project, readProject } from '../project/read-project.js';
import { scriptsOf, Workshop } from '../project/workshop.js';
import { rereadSettings, setStartupFolders } from '../registry-flags.js';
import { serveUntilStopped } from '../server/serve-until-stopped.js';
import { counted, print } from '../terminal.js';

interface RunFlags {
  frames?: number;
  output?: string;
  headless?: boolean;
  size: [number, number];
  drawAll?: boolean;
  state?: string;
  port?: number;
  quiet?: boolean;
}

const USUAL_PORT = 4336;

async function serve(project: Project, { port, quiet }: RunFlags, readSettings: () => SettingsRegistry): Promise<void> {
  await using workshop = new Workshop(project);
  await using live = new LiveProject(workshop, readSettings);
  await live.start();
  await serveUntilStopped(`running ${project.name}`, USUAL_PORT, { port, quiet, routes: live.routes });
}

/** With no count of frames it keeps to the clock, as a server must. */
async function stepThrough(app: App, { frames, drawAll }: RunFlags): Promise<void> {
  // Otherwise a signal ends the process as usual, even if a script never returns.
  if (frames === undefined) void stopRequest().then(() => app.quit());
  const start = performance.now();
  while (app.frameCount !== frames && !app.hasQuit) {
    await (drawAll || app.frameCount + 1 === frames ? app.frame(FIXED_STEP) : app.step(FIXED_STEP));
    await (frames === undefined
      ? setTimeout(Math.max(start + 1000 * app.time - performance.now(), 0))
      : setImmediate());
  }
}

async function runInNode(project: Project, flags: RunFlags): Promise<void> {
  const {
    frames,
    output,
    state,
    headless,
    drawAll,
    size: [width, height],
  } = flags;
  for (const file of [output, state]) if (file !== undefined) await checkWritable(file);
  await using workshop = new Workshop(project);
  const assets = await workshop.buildAssets();
  const app = await workshop.launch(assets, await scriptsOf(assets, assets.catalog.products), (options) =>
    headless ? createSimulator(options) : createRenderer({ ...options, width, height }),
  );
  (await app.loadPrefab(project.level)).spawn();
  await stepThrough(app, flags);

  const outputs: Output[] =
    state === undefined ? [] : [{ path: state, contents: `${JSON.stringify(takeSnapshot(app))}\n` }];
  const format = output && formatOf(output);
  if (app.renderer && format) {
    // It quit before the step that was to be drawn.
    if (app.frameCount === 0 || (app.frameCount !== frames && !drawAll)) await app.renderer.render(app.scene);
    outputs.push({ path: output, contents: await encodePicture(await app.renderer.readPixels(), format) });
  }
  await writeOutputs(outputs);
  if (flags.quiet) return;
  print(`ran ${counted(app.frameCount, 'step')} of ${project.name}, which has ${app.entities.size} entities`);
  for (const { path } of outputs) print(`wrote ${resolve(path)}`);
}

function mistakeIn({ frames, output, headless, state, drawAll }: RunFlags): string | undefined {
  if (output !== undefined && !formatOf(output)) return `--output ${output} must end in .png, .jpg, .jpeg or .webp`;
  if (output !== undefined && state !== undefined && resolve(output) === resolve(state))
    return '--state needs a file of its own';
  if (frames === undefined && !headless && (output ?? state ?? drawAll) !== undefined)
    return 'drawing in Node needs --frames';
  return undefined;
}

export function define(command: Command): void {
  let project: Project;
  setStartupFolders(command, () => {
    const mistake = mistakeIn(command.opts());
    if (mistake) command.error(mistake);
    project ??= readProject(command.processedArgs[0]);
    const gems = project.parts.slice(0, -1).map(({ folder }) => folder);
    return {
      gems,
      project: project.folder,
      user: join(homedir(), '.heddle'),
      tags: [command.opts().headless ? 'server' : 'game'],
    };
  });
  const port = new Option(
    '--port <n>',
    `for the browser, on this machine only; 0 takes any (default: ${USUAL_PORT} if free)`,
  );
  command
    .argument('[dir]', 'the project', '.')
    .addOption(port.argParser(values.wholeNumber(0, 65_535)).conflicts(['frames', 'headless']))
    .option('--frames <n>', 'run so many steps of 1/60 s in Node, and draw the last', values.wholeNumber(1, 1e9))
    .option('-o, --output <file>', 'write that picture: .png, .jpg or .webp')
    .addOption(new Option('--size <WxH>', 'of that picture').argParser(values.size).default([1280, 720], '1280x720'))
    .option('--draw-all', 'draw every step, as for recording frame times')
    .addOption(
      new Option('--headless', 'simulate with no GPU; without --frames, until it quits').conflicts([
        'output',
        'size',
        'drawAll',
      ]),
    )
    .option('--state <file>', 'write where every entity is at the end, as JSON')
    .option('-q, --quiet', 'print only warnings and errors')
    .action((_: string, flags: RunFlags) =>
      flags.frames === undefined && !flags.headless
        ? serve(project, flags, () => rereadSettings(command))
        : runInNode(project, flags),
    );
}
