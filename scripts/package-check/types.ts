// Compiles against the installed declarations, without skipLibCheck.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ENTRY_POINTS, node } from './programs.js';

const importing = (names: string[]): string =>
  names.map((name, index) => `export * as entry${index} from '${name}';\n`).join('');

// A name that does not resolve would be `any`, and would accept the wrong values.
const JOB = `
import { type BufferHandle, recordJob } from 'heddle/worker';
recordJob<BufferHandle>('job', (commands, _, buffer) => {
  commands.setIndexBuffer(buffer, 'uint16');
  // @ts-expect-error
  commands.setIndexBuffer(buffer, 'uint7');
});`;
const APP = `${importing(ENTRY_POINTS)}${JOB}
import { createRenderer } from 'heddle';
using renderer = await createRenderer({ width: 8, height: 8 });
// @ts-expect-error
await createRenderer({ canvas: 8 });`;
const SETTINGS = importing(['heddle/settings']);

const bundler = { module: 'preserve', moduleResolution: 'bundler' };
const nodenext = { module: 'nodenext' };

const PROJECTS = {
  page: { code: APP, options: { ...bundler, lib: ['es2022', 'dom'], types: [] } },
  server: { code: APP, options: { ...nodenext, lib: ['es2022'], types: ['node'] } },
  both: {
    code: APP,
    options: { ...bundler, lib: ['esnext', 'dom'], types: ['node'], exactOptionalPropertyTypes: true },
  },
  neither: { code: APP, options: { ...nodenext, lib: ['es2022'], types: [] } },
  worker: { code: SETTINGS + JOB, options: { ...bundler, lib: ['es2022', 'webworker'], types: [] } },
  settings: { code: SETTINGS, options: { ...nodenext, lib: ['es2022'], types: ['node'] } },
};

/** `compiler` is the folder of a TypeScript package. */
export function checkTypes(project: string, compiler: string): void {
  for (const [name, { code, options }] of Object.entries(PROJECTS)) {
    const compilerOptions = { target: 'es2022', strict: true, skipLibCheck: false, noEmit: true, ...options };
    writeFileSync(join(project, `${name}.ts`), code);
    writeFileSync(join(project, `${name}.json`), JSON.stringify({ compilerOptions, files: [`${name}.ts`] }));
    node(project, join(compiler, 'bin/tsc'), '-p', `${name}.json`);
  }
}
