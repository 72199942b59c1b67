import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Shader } from '../../render/shaders/shader.js';
import { variantCode } from '../../render/shaders/variant-code.js';
import { fail, messageOf } from '../../shared/errors.js';

/**
 * Dawn's null back end compiles WGSL with no driver. It gets a process of its own, since a builder's thread may be ended
 * at any moment, and the addon does not survive that. Reads a list of texts, and writes the first error of each.
 */
const COMPILER = `
  const { create } = await import(process.argv[1]);
  const { json } = await import('node:stream/consumers');
  globalThis.gpu = create(['backend=null']);
  const adapter = await gpu.requestAdapter();
  const device = await adapter.requestDevice({ requiredFeatures: [...adapter.features] });
  device.pushErrorScope('validation');
  const errors = [];
  for (const code of await json(process.stdin)) {
    const { messages } = await device.createShaderModule({ code }).getCompilationInfo();
    const error = [...messages].find(({ type }) => type === 'error');
    errors.push(error ? { line: error.lineNum, message: error.message } : null);
  }
  process.stdout.write('\\n' + JSON.stringify(errors), () => process.exit());`;

const MAX_REMEMBERED = 256;

type Verdict = { line: number; message: string } | null;

/** The materials of one type all have the same code. */
const verdicts = new Map<string, Verdict>();

function compile(codes: string[], signal: AbortSignal): Promise<Verdict[]> {
  const dawn = pathToFileURL(createRequire(import.meta.url).resolve('webgpu')).href;
  return new Promise<string>((resolve, reject) => {
    const words = ['--input-type=module', '--eval', COMPILER, dawn];
    execFile(process.execPath, words, { signal, timeout: 60_000 }, (error, output, errors) =>
      error ? reject(new Error(/^\w*Error.*/m.exec(errors)?.[0] ?? 'its compiler stopped')) : resolve(output),
    )
      .stdin?.on('error', () => {})
      .end(JSON.stringify(codes));
  }).then((output) => JSON.parse(output.slice(output.lastIndexOf('\n'))));
}

/** Fails at the first error in the root variants, which hold the code of every option. Warns if it cannot compile. */
export async function checkWgsl(
  shaders: readonly Shader[],
  generated: string,
  signal: AbortSignal,
  warnings: string[],
): Promise<void> {
  if (verdicts.size > MAX_REMEMBERED) verdicts.clear();
  const codes = shaders.map((shader) => variantCode(shader.reflection, shader.variants.root) + generated);
  const unknown = [...new Set(codes)].filter((code) => !verdicts.has(code));
  try {
    const found = unknown.length > 0 ? await compile(unknown, signal) : [];
    for (const [index, verdict] of found.entries()) verdicts.set(unknown[index], verdict);
  } catch (error) {
    warnings.push(
      `its WGSL was read but not compiled, which needs the package webgpu: ${messageOf(error).split('\n')[0]}`,
    );
  }
  for (const [index, code] of codes.entries()) {
    const verdict = verdicts.get(code);
    if (verdict)
      fail(
        'shader-error',
        `${shaders[index].reflection.source.locate(verdict.line)}: ${verdict.message.split('\n')[0]}`,
      );
  }
}
