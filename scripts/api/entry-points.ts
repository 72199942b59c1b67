import { readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface EntryPoint {
  /** As a user imports it. */
  name: string;
  /** The built declarations. */
  types: string;
  /** The built code for Node. */
  code: string;
}

export const root = fileURLToPath(new URL('../..', import.meta.url));

const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

export const ENTRY_POINTS: EntryPoint[] = Object.keys(exports)
  .filter((path) => exports[path].types)
  .map((path) => ({
    name: `heddle${path.slice(1)}`,
    types: join(root, exports[path].types),
    code: join(root, exports[path].default),
  }));

/** Writes declarations that export whatever any entry point does. Two things of one name are then a type error. */
export function writeUnion(folder: string): string {
  const lines = ENTRY_POINTS.map(({ types }) => {
    const path = JSON.stringify(
      relative(folder, types)
        .replaceAll('\\', '/')
        .replace(/\.d\.ts$/, '.js'),
    );
    return `export * from ${path};\n`;
  });
  const file = join(folder, 'union.d.ts');
  writeFileSync(file, lines.join(''));
  return file;
}
