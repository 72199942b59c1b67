import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

/** A folder may import from those on earlier lines. */
const LAYERS = [
  ['shared'],
  ['workers', 'rhi', 'settings'],
  ['main'],
  ['render'],
  ['animation'],
  ['gltf'],
  ['demos', 'assets', 'inspector'],
  ['engine', 'stress', 'viewer', 'headless'],
  ['builtin'],
  ['cli'],
];

const source = new URL('../src/', import.meta.url);
const files = readdirSync(source, { recursive: true })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => file.endsWith('.ts') && file.includes('/'));

const imports = files.flatMap((file) => {
  const text = readFileSync(new URL(file, source), 'utf8');
  return [...text.matchAll(/^(?:import|export) (type )?[^;=(]*?from '([^']+)';|\bimport\('([^']+)'\)/gm)].map(
    ([, isType, named, dynamic]) => {
      const name = named ?? dynamic;
      const isOurs = /^\.|^#host\//.test(name);
      const target = name.startsWith('.') ? posix.join(posix.dirname(file), name) : name.replace('#host/', '');
      return { file, target, isOurs, isType: Boolean(isType) };
    },
  );
});

const folderOf = (path) => path.split('/')[0];
const layerOf = (path) => LAYERS.findIndex((folders) => folders.includes(folderOf(path)));
const offenders = (breaks) => imports.filter(breaks).map(({ file, target }) => `${file} imports ${target}`);

test('every folder has a layer, and its imports were found', () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(imports.length).toBeGreaterThan(files.length);
});

test('imports point down only', () => {
  const pointsUp = ({ file, target, isOurs }) =>
    isOurs && target.includes('/') && folderOf(file) !== folderOf(target) && layerOf(target) >= layerOf(file);
  expect(offenders(pointsUp)).toEqual([]);
});

test('code that runs on workers reaches nothing of the GPU', () => {
  const reaches = ({ file, target, isType }) => file.includes('/jobs/') && !isType && /^(rhi|main)\//.test(target);
  expect(offenders(reaches)).toEqual([]);
});

test("Node's modules are imported only by host files and by what runs in Node alone", () => {
  const isForNode = (file) => /-node\.ts$|\/node\/|^(cli|assets)\//.test(file);
  expect(offenders(({ file, target, isType }) => target.startsWith('node:') && !isType && !isForNode(file))).toEqual(
    [],
  );
});
