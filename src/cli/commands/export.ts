import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { bundleAssets } from '../../assets/bundler.js';
import { ASSET_TYPES } from '../../assets/catalog.js';
import type { Assets } from '../../assets/runtime/assets.js';
import { pageHtml } from '../../engine/launcher/manifest.js';
import { within } from '../../engine/within.js';
import { createSimulator } from '../../render/simulator.js';
import { globalSettings } from '../../settings/settings-registry.js';
import { fail } from '../../shared/errors.js';
import { makeFolderFor, writeOutputs } from '../output-file.js';
import { buildCode } from '../project/build-code.js';
import { PACKAGE_ROOT } from '../project/bundle.js';
import { manifestOf } from '../project/page-manifest.js';
import { type Project, readProject } from '../project/read-project.js';
import { scriptsOf, Workshop } from '../project/workshop.js';
import { setStartupFolders } from '../registry-flags.js';
import { counted, print } from '../terminal.js';

/** Says that a folder is an earlier export, whose files may be replaced. */
const MARKER = '.heddle-site';
/** In the form that Netlify and Cloudflare Pages read. */
const HEADERS = '/*\n  Cross-Origin-Opener-Policy: same-origin\n  Cross-Origin-Embedder-Policy: require-corp\n';

function checkTarget(folder: string): void {
  if (!existsSync(folder) || existsSync(join(folder, MARKER))) return;
  if (statSync(folder).isDirectory() && readdirSync(folder).length === 0) return;
  fail('invalid-argument', `${folder} is not an earlier export; choose a new or empty folder`);
}

/** Loads every prefab that will ship, so that what one lacks is named here and not in a visitor's browser. */
async function check(workshop: Workshop, assets: Assets, roots: string[]): Promise<void> {
  const { parts } = workshop.project;
  for (const part of parts) within(part.file, () => part.assets.map((path) => assets.catalog.get(path)));
  const scripts = await scriptsOf(assets, assets.catalog.products);
  const app = await workshop.launch(assets, scripts, (options) => createSimulator({ ...options, workers: 0 }));
  for (const root of roots) if (assets.catalog.get(root).type === ASSET_TYPES.Prefab) await app.loadPrefab(root);
}

async function writeSite(
  { project, cache }: Workshop,
  assets: Assets,
  roots: string[],
  folder: string,
): Promise<number> {
  const { products } = await bundleAssets({ cache, roots, output: join(folder, 'assets.bundle') });
  const { code, page, files } = await buildCode(project, await scriptsOf(assets, products), 'site');
  mkdirSync(join(folder, 'code'));
  for (const [name, contents] of files) writeFileSync(join(folder, 'code', name), contents);
  const transcoder = products.some(({ type }) => type === ASSET_TYPES.Ktx2) ? ['basis_transcoder.wasm'] : [];
  for (const name of ['NOTICE.txt', ...transcoder])
    copyFileSync(join(PACKAGE_ROOT, 'dist/browser', name), join(folder, 'code', name));
  writeFileSync(join(folder, 'app.json'), JSON.stringify(manifestOf(project, code, globalSettings(), 'assets.bundle')));
  writeFileSync(join(folder, 'index.html'), pageHtml(page));
  writeFileSync(join(folder, '_headers'), HEADERS);
  return products.length;
}

interface ExportFlags {
  output?: string;
  quiet?: boolean;
}

async function exportSite(
  project: Project,
  { output = join(project.folder, 'site'), quiet }: ExportFlags,
): Promise<void> {
  const folder = resolve(output);
  checkTarget(folder);
  await using workshop = new Workshop(project);
  const assets = await workshop.buildAssets();
  const roots = [project.level, ...project.parts.flatMap((part) => part.assets)];
  await check(workshop, assets, roots);

  await makeFolderFor(join(folder, MARKER));
  await writeOutputs([{ path: join(folder, MARKER), contents: '' }]);
  // An earlier export stays whole until the new one is, and files that are not ours stay for good.
  const draft = mkdtempSync(join(folder, '.draft-'));
  try {
    const count = await writeSite(workshop, assets, roots, draft);
    for (const name of readdirSync(draft)) {
      rmSync(join(folder, name), { recursive: true, force: true });
      renameSync(join(draft, name), join(folder, name));
    }
    if (!quiet) print(`wrote ${folder}, with ${counted(count, 'asset')} of ${assets.catalog.products.length}`);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

export function define(command: Command): void {
  let project: Project;
  setStartupFolders(command, () => {
    project = readProject(command.processedArgs[0]);
    // No user's settings, and none of this platform: a site runs anywhere.
    return { gems: project.parts.map(({ folder }) => folder), tags: ['game'], platform: undefined };
  });
  command
    .argument('[dir]', 'the project', '.')
    .option('-o, --output <dir>', "a new or empty folder, or an earlier export (default: the project's site)")
    .option('-q, --quiet', 'print only warnings and errors')
    .action((_: string, flags: ExportFlags) => exportSite(project, flags));
}
