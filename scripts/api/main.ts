// Writes reports of the built package's entry points and command into api/, and lists the exports that break a rule.
// With --check it writes nothing, and fails if a report differs or a rule is broken.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { reportCommand } from './command-report.js';
import { ENTRY_POINTS, type EntryPoint, root } from './entry-points.js';
import { extractModel, extractSignatures, findTypeErrors } from './extract.js';
import { findProblems, type Problem } from './problems.js';

const FOLDER = join(root, 'api');
const checking = process.argv.includes('--check');

function print(problems: Problem[]): void {
  const sourceOf = (file: string): string =>
    relative(root, resolve(root, file))
      .replaceAll('\\', '/')
      .replace(/^dist\/types\/(.*)\.d\.ts$/, 'src/$1.ts');
  const lines = new Set(problems.map(({ file, text }) => `${sourceOf(file)}: ${text}`));
  for (const line of [...lines].sort()) console.log(line);
  console.log(`${lines.size} problems in the API`);
}

async function reportEntryPoint(entry: EntryPoint): Promise<string> {
  // The signatures do not show that a class is exported as a type alone.
  const values = Object.keys(await import(pathToFileURL(entry.code).href)).map((name) => `- \`${name}\`\n`);
  const signatures = `\`\`\`ts\n${extractSignatures(entry)}\n\`\`\`\n`;
  return `# ${entry.name}\n\nThese exist at run time. The other exports are types.\n\n${values.join('')}\n${signatures}`;
}

function findStale(reports: Map<string, string>): string[] {
  const present = existsSync(FOLDER) ? readdirSync(FOLDER) : [];
  const read = (name: string) => readFileSync(join(FOLDER, name), 'utf8').replaceAll('\r\n', '\n');
  return [...new Set([...present, ...reports.keys()])].filter(
    (name) => !present.includes(name) || read(name) !== reports.get(name),
  );
}

const typeErrors = findTypeErrors();
if (typeErrors.length > 0) {
  print(typeErrors);
  console.log('The declarations do not compile, so nothing else was checked.');
  process.exit(1);
}

const problems = findProblems(extractModel());
print(problems);

const reports = new Map([['command.md', await reportCommand()]]);
for (const entry of ENTRY_POINTS) reports.set(`${entry.name.replace('/', '-')}.md`, await reportEntryPoint(entry));

if (checking) {
  const stale = findStale(reports);
  for (const name of stale) console.log(`api/${name} differs from the build. If that is meant, run: npm run api`);
  if (stale.length + problems.length > 0) process.exitCode = 1;
} else {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER);
  for (const [name, text] of reports) writeFileSync(join(FOLDER, name), text);
}
