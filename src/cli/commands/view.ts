import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Command, Option } from 'commander';
import { displayName, toUrl } from '#host/shared/files';
import { DEMOS, type DemoName } from '../../demos/demo.js';
import { readOptions } from '../../settings/options.js';
import { globalSettings } from '../../settings/settings-registry.js';
import type { ViewerStart } from '../../viewer/viewer-start.js';
import * as values from '../flag-values.js';
import { LiveReload } from '../server/live-reload.js';
import { folderRoute, type Route } from '../server/local-server.js';
import { modelRoute } from '../server/model-route.js';
import { serveUntilStopped } from '../server/serve-until-stopped.js';

interface ViewFlags {
  demo?: DemoName;
  port?: number;
  allow?: string[];
  material?: string;
  root?: string;
  quiet?: boolean;
}

const USUAL_PORT = 4335;

/** The page reaches nothing but this server. The Basis transcoder makes functions from text. */
const POLICY = [
  "default-src 'self'",
  "script-src 'self' 'unsafe-eval'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "frame-ancestors 'none'",
].join('; ');

async function serve(
  path: string | undefined,
  { demo, port, allow, material, root, quiet }: ViewFlags,
  live: LiveReload,
): Promise<void> {
  const start: ViewerStart = {
    model: path && basename(displayName(toUrl(path))),
    demo,
    options: readOptions(globalSettings()),
  };
  if (material !== undefined) start.material = await live.watchMaterial(material, root);
  const viewer = folderRoute(fileURLToPath(new URL('../viewer', import.meta.url)));
  const decoders = folderRoute(fileURLToPath(new URL('../browser', import.meta.url)));
  const routes: Route[] = [
    ({ pathname }) =>
      pathname === '/start.json' ? { type: 'application/json', body: JSON.stringify(start) } : undefined,
    ...(path === undefined ? [] : [await modelRoute(path, allow)]),
    ...live.routes,
    (url) => (url.pathname.endsWith('.wasm') ? decoders(url) : viewer(url)),
  ];
  if (path !== undefined && toUrl(path).protocol === 'file:') live.watchModel(displayName(toUrl(path)));
  const subject = path ?? material;
  const doing = `viewing ${subject === undefined ? 'the demos' : displayName(toUrl(subject))}`;
  await serveUntilStopped(doing, USUAL_PORT, { port, quiet, routes, headers: { 'Content-Security-Policy': POLICY } });
}

async function view(given: string | undefined, flags: ViewFlags, command: Command): Promise<void> {
  const isMaterial = /\.material$/i.test(given ?? '');
  if (isMaterial && flags.material !== undefined) command.error('--material needs a model, and not another material');
  const [path, material] = isMaterial ? [undefined, given] : [given, flags.material];
  if (material !== undefined && !/\.material$/i.test(material)) command.error('--material takes a .material file');
  if (material !== undefined && flags.demo) command.error('--demo has materials of its own');
  if (material === undefined && flags.root !== undefined) command.error('--root needs a material');
  if (path !== undefined && flags.demo) command.error('--demo takes the place of a model; give one or the other');
  if (path === undefined && flags.allow) command.error('--allow needs a model');
  await using live = new LiveReload();
  await serve(path, { ...flags, material }, live);
}

export function define(command: Command): void {
  command
    .argument('[model]', 'a .glb or .gltf file, its URL, or a .material; without one, a demo')
    .addOption(new Option('--demo <name>', 'a scene built in code, in place of a model').choices(Object.keys(DEMOS)))
    .option(
      '--port <n>',
      `on this machine only; 0 takes any (default: ${USUAL_PORT} if free)`,
      values.wholeNumber(0, 65_535),
    )
    .option('--allow <folder|url>', 'a place outside its folder that the model may read; repeatable', values.repeated)
    .option('--material <file>', "a .material to show in place of the model's own")
    .option('--root <folder>', "within which the material's files refer to each other")
    .option('-q, --quiet', 'print only warnings and errors')
    .action(view);
}
