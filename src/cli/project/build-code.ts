import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isContained } from '../../assets/catalog.js';
import type { CodeFiles } from '../../engine/launcher/launch.js';
import { Bundler, type Target } from './bundle.js';
import type { Project } from './read-project.js';

export interface BuiltCode {
  code: CodeFiles;
  /** The page's entry. Node has none. */
  page: string;
  files: ReadonlyMap<string, Uint8Array>;
}

const quoted = (text: string): string => JSON.stringify(text);

function gemsModule({ parts }: Project): string {
  const withCode = parts.filter(({ main }) => main);
  const imports = withCode.map(({ main }, index) => `import gem${index} from ${quoted(main as string)};`);
  // Not the whole path, which would tell a site's visitors about this machine.
  const list = withCode.map(
    ({ folder, file }, index) => `[${quoted(`${basename(folder)}/${basename(file)}`)}, gem${index}]`,
  );
  return `${imports.join('\n')}\nexport const gems = [${list}];`;
}

function workerModule({ parts }: Project): string {
  const modules = parts.flatMap(({ jobs }) => jobs);
  const imports = modules.map((module, index) => `import * as jobs${index} from ${quoted(module)};`);
  return `import { serveJobs } from 'heddle/worker';\n${imports.join('\n')}\nserveJobs(${modules.map((_, index) => `jobs${index}`)});`;
}

const entryName = (script: string): string =>
  `${basename(script).replace(/\W/g, '-')}-${createHash('sha256').update(script).digest('hex').slice(0, 8)}`;

/**
 * Builds the gems, their jobs and these scripts. A script that is not there is left out, and named by the prefab that
 * needs it when that is loaded. `inputs` gets the files that could change the result.
 */
export async function buildCode(
  project: Project,
  scripts: Iterable<string>,
  target: Target,
  inputs = new Set<string>(),
): Promise<BuiltCode> {
  const sources: Record<string, string> = { gems: gemsModule(project) };
  if (target !== 'node') sources.page = "import { runPage } from 'heddle/launcher'; runPage();";
  const found = [...scripts].filter(isContained).filter((script) => {
    const places = project.scanFolders.map((folder) => join(folder, script));
    const file = places.find((place) => statSync(place, { throwIfNoEntry: false })?.isFile());
    for (const place of places) inputs.add(place);
    if (file) sources[entryName(script)] = `export { default } from ${quoted(file)};`;
    return file;
  });
  const bundler = new Bundler(project.folder, target, inputs);
  // The worker is apart, so that it loads nothing that only the main thread needs.
  const [names, { worker }] = await Promise.all([bundler.add(sources), bundler.add({ worker: workerModule(project) })]);
  const code = {
    gems: names.gems,
    worker,
    scripts: Object.fromEntries(found.map((script) => [script, names[entryName(script)]])),
  };
  return { code, page: names.page, files: bundler.files };
}
