import { once } from 'node:events';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Command, Option } from 'commander';
import { displayName, toUrl } from '#host/shared/files';
import { DEMOS, type DemoName } from '../../demos/demo.js';
import type { ViewerStart } from '../../viewer/viewer-start.js';
import * as values from '../flag-values.js';
import { folderRoute, type LocalServer, type Route, startLocalServer } from '../server/local-server.js';
import { modelRoute } from '../server/model-route.js';
import { print } from '../terminal.js';

interface ViewFlags {
  demo?: DemoName;
  port?: number;
  allow?: string[];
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

async function serve(path: string | undefined, { demo, port, allow }: ViewFlags): Promise<LocalServer> {
  const start: ViewerStart = { model: path && basename(displayName(toUrl(path))), demo };
  const viewer = folderRoute(fileURLToPath(new URL('../viewer', import.meta.url)));
  const decoders = folderRoute(fileURLToPath(new URL('../browser', import.meta.url)));
  const routes: Route[] = [
    ({ pathname }) =>
      pathname === '/start.json' ? { type: 'application/json', body: JSON.stringify(start) } : undefined,
    ...(path === undefined ? [] : [await modelRoute(path, allow)]),
    (url) => (url.pathname.endsWith('.wasm') ? decoders(url) : viewer(url)),
  ];
  const listen = (on: number): Promise<LocalServer> =>
    startLocalServer({ port: on, routes, headers: { 'Content-Security-Policy': POLICY } });
  return port === undefined ? listen(USUAL_PORT).catch(() => listen(0)) : listen(port);
}

async function view(path: string | undefined, flags: ViewFlags, command: Command): Promise<void> {
  if (path !== undefined && flags.demo) command.error('--demo takes the place of a model; give one or the other');
  if (path === undefined && flags.allow) command.error('--allow needs a model');
  const server = await serve(path, flags);
  const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  print(`viewing ${path === undefined ? 'the demos' : displayName(toUrl(path))} at ${server.url}`);
  print('press Ctrl+C to stop');
  await stopped;
  await server.close();
}

export function define(command: Command): void {
  command
    .argument('[model]', 'a .glb or .gltf file, or its URL; without one, a demo')
    .addOption(new Option('--demo <name>', 'a scene built in code, in place of a model').choices(Object.keys(DEMOS)))
    .option(
      '--port <n>',
      `on this machine only; 0 takes any (default: ${USUAL_PORT} if free)`,
      values.wholeNumber(0, 65_535),
    )
    .option('--allow <folder|url>', 'a place outside its folder that the model may read; repeatable', values.repeated)
    .action(view);
}
