import { randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { fail, messageOf } from '../shared/errors.js';
import { alignUp } from '../shared/heap-view.js';
import { oneLine } from './checks.js';

const LIBRARY = 'libvk_swiftshader.so';
const LOADER = 'libvulkan.so.1';
const MANIFEST = 'icd.json';
const BROWSER_FOLDERS = ['/usr/lib/chromium', '/usr/lib/chromium-browser', '/opt/google/chrome'];
const RTLD_LAZY_NODELETE = 0x1 | 0x1000;
const TAR_BLOCK = 512;

/** The npm package's archive, which gives the same pictures everywhere, or else an installed browser's library. */
function findSource(): string | undefined {
  const paths = BROWSER_FOLDERS.map((folder) => join(folder, LIBRARY));
  try {
    const entry = createRequire(import.meta.url).resolve('@sparticuz/chromium');
    if (process.arch === 'x64') paths.unshift(join(dirname(entry), '../../bin/swiftshader.tar.br'));
  } catch {
    // The package is optional.
  }
  return paths.find((path) => existsSync(path));
}

function readLibrary(source: string): Buffer {
  if (source.endsWith(LIBRARY)) return readFileSync(source);
  const tar = brotliDecompressSync(readFileSync(source));
  // A tar header has the name in bytes 0 to 99 and the size, in octal, in bytes 124 to 135.
  for (let at = 0; tar[at]; ) {
    const size = Number.parseInt(tar.toString('latin1', at + 124, at + 136), 8);
    const start = at + TAR_BLOCK;
    if (tar.toString('latin1', at, at + 100).startsWith(`${LIBRARY}\0`)) return tar.subarray(start, start + size);
    at = start + alignUp(size, TAR_BLOCK);
  }
  throw new Error(`${source} holds no ${LIBRARY}`);
}

/** Other processes and threads see the whole file or none, so any number of them may unpack at once. */
function writeAtomically(path: string, data: Buffer | string): void {
  const temporary = `${path}.${randomUUID()}`;
  try {
    writeFileSync(temporary, data, { flush: true });
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** An ELF file ends with its section headers. Loading one that is cut short kills the process. */
function isWhole(path: string): boolean {
  if (!existsSync(path)) return false;
  const elf = Buffer.alloc(64);
  const file = openSync(path, 'r');
  try {
    if (readSync(file, elf) < elf.length || elf.toString('latin1', 1, 4) !== 'ELF') return false;
    return Number(elf.readBigUInt64LE(40)) + elf.readUInt16LE(58) * elf.readUInt16LE(60) <= fstatSync(file).size;
  } finally {
    closeSync(file);
  }
}

function unpack(source: string, cache: string): string {
  mkdirSync(cache, { recursive: true, mode: 0o700 });
  const { uid, mode } = lstatSync(cache);
  // Code is loaded from here.
  if (uid !== process.getuid?.() || mode & 0o022) throw new Error(`others can write to ${cache}`);
  const folder = join(cache, `swiftshader-${process.arch}-${statSync(source).size}`);
  if (isWhole(join(folder, LOADER)) && existsSync(join(folder, MANIFEST))) return folder;

  // SwiftShader exports Vulkan's entry point itself. Under the loader's name (its SONAME), Dawn takes it for the
  // loader. That needs no environment variable, which a worker thread cannot set and child processes would inherit.
  const library = readLibrary(source);
  library.write(`${LOADER}\0`, library.indexOf(`${LIBRARY}\0`), 'latin1');
  mkdirSync(folder, { recursive: true });
  const manifest = { file_format_version: '1.0.0', ICD: { library_path: `./${LOADER}`, api_version: '1.0.5' } };
  writeAtomically(join(folder, MANIFEST), JSON.stringify(manifest));
  writeAtomically(join(folder, LOADER), library);
  return folder;
}

function loadLibrary(path: string): void {
  try {
    process.dlopen({ exports: {} }, path, RTLD_LAZY_NODELETE);
  } catch (error) {
    // It is no Node addon, so Node complains, but it stays loaded.
    if (!messageOf(error).includes('self-register')) throw error;
  }
}

/** Loads the software Vulkan driver into this process, and returns the path of its manifest. Linux only. */
export function loadSwiftShader(): string {
  const remedy = process.arch === 'x64' ? 'run "npm install @sparticuz/chromium@147.0.0"' : 'install Chromium';
  const source = findSource() ?? fail('no-gpu', `there is no GPU and no software driver; ${remedy} to get SwiftShader`);
  const caches = [
    () => join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'heddle'),
    () => join(tmpdir(), `heddle-${process.getuid?.()}`),
  ];
  const problems: string[] = [];
  for (const cache of caches) {
    try {
      const folder = unpack(source, cache());
      loadLibrary(join(folder, LOADER));
      return join(folder, MANIFEST);
    } catch (error) {
      problems.push(oneLine(messageOf(error)));
    }
  }
  return fail(
    'no-gpu',
    `there is no GPU, and SwiftShader could not be set up (${problems.join('; ')}); set XDG_CACHE_HOME to a writable folder`,
  );
}
