import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import * as v from 'valibot';
import { tidyPath } from '../../assets/catalog.js';
import { fail } from '../../shared/errors.js';
import { failOnFile } from '../../shared/files-node.js';
import { checkFileVersion } from '../../shared/json/check-version.js';
import { type JsonDocument, type JsonPath, parseJson } from '../../shared/json/parse-json.js';
import { validateJson } from '../../shared/json/validate-json.js';

const MANIFEST_VERSION = 1;
const MAX_GEM_DEPTH = 64;

/** Windows takes either slash, so a project that was written there runs anywhere. */
const path = v.pipe(
  v.string(),
  v.transform((text) => text.replaceAll('\\', '/')),
);
const names = v.optional(v.array(path), []);
const common = {
  version: v.number(),
  name: v.optional(v.string()),
  description: v.optional(v.string()),
  gems: names,
  main: v.optional(path),
  jobs: names,
  builders: names,
  assets: names,
};
const gemSchema = v.strictObject(common);
const projectSchema = v.strictObject({ ...common, level: v.pipe(v.string(), v.transform(tidyPath)) });

/** What a gem, or the project itself, brings. Paths of modules are absolute. */
export interface Part {
  /** Its `gem.json` or `project.json`. */
  file: string;
  folder: string;
  main: string | undefined;
  jobs: string[];
  builders: string[];
  /** What its code loads by itself, and a site must therefore hold. */
  assets: string[];
}

export interface Project {
  name: string;
  folder: string;
  level: string;
  /** The enabled gems, dependencies first, and then the project. */
  parts: Part[];
  /** A later part's assets hide an earlier one's. */
  scanFolders: string[];
}

function readBytes(file: string): Uint8Array {
  try {
    return readFileSync(file);
  } catch (error) {
    return failOnFile(`read ${file}`, error);
  }
}

function open(file: string): JsonDocument {
  const document = parseJson(readBytes(file), file, { uniqueKeys: true });
  checkFileVersion(document, MANIFEST_VERSION);
  return document;
}

/** A path is from the folder that names it. A name is in that folder's `gems`, the project's, or `node_modules`. */
function findGem(name: string, from: string, project: string): string | undefined {
  const places = /^\.\.?\//.test(name)
    ? [resolve(from, name)]
    : [join(from, 'gems', name), join(project, 'gems', name)];
  for (const start of places.length > 1 ? [from, project] : []) {
    for (let folder = start, below = ''; folder !== below; below = folder, folder = dirname(folder))
      places.push(join(folder, 'node_modules', name));
  }
  const folder = places.find((place) => existsSync(join(place, 'gem.json')));
  return folder && join(realpathSync(folder), 'gem.json');
}

/** Reads `project.json`, and the gems that it enables. It runs none of their code. */
export function readProject(location: string): Project {
  const start = basename(location) === 'project.json' ? resolve(location) : resolve(location, 'project.json');
  if (!existsSync(start)) fail('not-found', `there is no ${start}; make a project with "heddle new"`);
  const root = realpathSync(dirname(start));
  const parts = new Map<string, Part>();

  const add = (document: JsonDocument, manifest: v.InferOutput<typeof gemSchema>, chain: readonly string[]): void => {
    const { file } = document;
    const folder = dirname(file);
    for (const [index, name] of manifest.gems.entries()) {
      const at = ['gems', index];
      const gem =
        findGem(name, folder, root) ??
        document.fail(at, `there is no gem "${name}"; put it in gems/, or install its package`, 'not-found');
      if (chain.includes(gem)) {
        const cycle = [...chain.slice(chain.indexOf(gem)), gem].map((each) => basename(dirname(each)));
        document.fail(at, `there is a cycle among gems: ${cycle.join(' → ')}`);
      }
      if (chain.length === MAX_GEM_DEPTH)
        document.fail(at, `gems depend at most ${MAX_GEM_DEPTH} deep`, 'limit-exceeded');
      if (parts.has(gem)) continue;
      const inner = open(gem);
      add(inner, validateJson(inner, gemSchema), [...chain, gem]);
    }
    const find = (module: string, at: JsonPath): string =>
      existsSync(resolve(folder, module))
        ? resolve(folder, module)
        : document.fail(at, `there is no module ${module}`, 'not-found');
    const [jobs, builders] = (['jobs', 'builders'] as const).map((key) =>
      manifest[key].map((module, index) => find(module, [key, index])),
    );
    parts.set(file, {
      file,
      folder,
      main: manifest.main && find(manifest.main, ['main']),
      jobs,
      builders,
      assets: manifest.assets,
    });
  };

  const document = open(join(root, 'project.json'));
  const manifest = validateJson(document, projectSchema);
  add(document, manifest, []);
  const scanFolders = [...parts.values()]
    .map(({ folder }) => join(folder, 'assets'))
    .filter(existsSync)
    .reverse();
  if (!scanFolders.some((folder) => existsSync(join(folder, manifest.level))))
    document.fail(['level'], `there is no prefab "${manifest.level}" in assets/`, 'not-found');
  return {
    name: manifest.name ?? basename(root),
    folder: root,
    level: manifest.level,
    parts: [...parts.values()],
    scanFolders,
  };
}
