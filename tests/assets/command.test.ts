import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundleAssets, openAssets } from 'heddle/assets';
import { expect, it, onTestFinished } from 'vitest';
import { failure } from '../support/errors.js';
import { writeFiles } from '../support/folders.js';
import { filesIn, projectWith, SCRIPTED } from './support.js';

const BIN = fileURLToPath(new URL('../../dist/node/bin.js', import.meta.url));
const BUILD = ['source', '--cache', 'cache', '--builder', fileURLToPath(SCRIPTED), '--concurrency', '1', '--json'];
const PATIENTLY = { timeout: 30_000 };

const assets = ({ root }, ...words) =>
  spawnSync(process.execPath, [BIN, 'assets', ...words], { cwd: root, encoding: 'utf8' });

function start({ root }, ...words) {
  const child = spawn(process.execPath, [BIN, 'assets', ...words], { cwd: root });
  onTestFinished(() => void child.kill('SIGKILL'));
  const lines = [];
  child.stdout.on('data', (data) => lines.push(...String(data).trim().split('\n')));
  return { child, lines };
}

it('builds with progress, counts in JSON, and exits with 1 if a job failed', async () => {
  const project = await projectWith({ 'a.job': {}, 'b.job': { fault: 'throw' }, 'skip.job': {} });
  const { status, stdout, stderr } = assets(
    project,
    'build',
    ...BUILD,
    '--regset=/Heddle/Assets/exclude=skip*',
    '--regset=/Heddle/Assets/platforms=web',
  );
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { version: 1, built: 1, upToDate: 0, failed: 1, failures: [{ platform: 'web' }] },
  ]);
  expect(stderr).toMatch(/building 2\/2 .*\nheddle: b.job: it broke\n$/);
});

it('mends the cache of a build that was killed', async () => {
  const project = await projectWith({ 'a.job': { text: 'old' } });
  await project.build();
  const sources = { 'a.job': { text: 'new', priority: 2 }, 'gone/b.job': { priority: 1 }, 'c.job': { fault: 'spin' } };
  writeFiles(project.source, sources);
  const { child } = start(project, 'build', ...BUILD);
  await expect.poll(() => project.ran(), PATIENTLY).toContain('c.job');
  child.kill('SIGKILL');
  await once(child, 'exit');
  expect(project.products()).toEqual(['a.job.main', 'gone/b.job.main']);

  // The state on disk still says that this source's product is up to date, and knows nothing of the other.
  expect(await project.build({ 'a.job': { text: 'old' }, 'gone/b.job': { keys: [] }, 'c.job': {} })).toMatchObject({
    built: 2,
    failed: 0,
  });
  expect(project.product('a.job.main')).toBe('old pc');
  expect(filesIn(project.cache)).toEqual([
    '.heddle-cache',
    'pc.catalog.json',
    'pc/a.job.main',
    'pc/c.job.main',
    'state.json',
  ]);
});

it('keeps what is built when it is interrupted, and ends by the signal', async () => {
  const project = await projectWith({ 'a.job': { priority: 1 }, 'b.job': { fault: 'waitForCancel' } });
  const { child, lines } = start(project, 'build', ...BUILD);
  await expect.poll(() => project.ran(), PATIENTLY).toContain('b.job');
  child.kill('SIGTERM');
  expect(await once(child, 'close')).toEqual([null, 'SIGTERM']);
  expect([JSON.parse(lines[0]), project.products()]).toMatchObject([{ built: 1, cancelled: 1 }, ['a.job.main']]);
});

it('watches until it is interrupted', async () => {
  const project = await projectWith({ 'a.job': {} });
  const { child, lines } = start(project, 'watch', ...BUILD);
  await expect.poll(() => lines.length, PATIENTLY).toBe(1);
  writeFiles(project.source, { 'b.job': {} });
  await expect.poll(() => lines.map((line) => JSON.parse(line).changed), PATIENTLY).toEqual([['a.job'], ['b.job']]);
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
});

it('bundles the roots and what they need, and nothing else, as the same bytes every time', async () => {
  const uuid = 'aaaaaaaa-bbbb-4ccc-8ddd-eeeeeeeeeeee';
  const needing = (path, type) => ({ pathDependencies: [{ path, type }] });
  const files = {
    'root.job': { products: [needing('one.job.main1', 'productFile')] },
    'one.job': { text: 'one', products: [{}, needing('all.job', 'sourceFile')] },
    'all.job': { products: [needing('root.job', 'sourceFile'), { productDependencies: [`${uuid}:0`] }] },
    'by-id.job': { text: 'by id' },
    'by-id.job.meta': { uuid },
    'needy.job': { products: [needing('missing.job', 'sourceFile')] },
  };
  const [first, second] = [await projectWith(files), await projectWith(files, { concurrency: 2 })];
  await Promise.all([first.build(), second.build()]);
  expect(assets(first, 'bundle', 'root.job', '--cache', 'cache', '-o', 'out.bundle').stdout).toMatch(/5 products/);
  const output = join(second.root, 'out.bundle');
  await bundleAssets({ cache: second.cache, roots: ['by-id.job', 'root.job.main'], output });
  const bytes = readFileSync(output);
  expect(bytes).toEqual(readFileSync(join(first.root, 'out.bundle')));

  const bundle = await openAssets(output);
  expect(bundle.catalog.products.map(({ path }) => path)).toEqual([
    'all.job.main',
    'all.job.main1',
    'by-id.job.main',
    'one.job.main1',
    'root.job.main',
  ]);
  expect(new TextDecoder().decode(await bundle.read(`${uuid}:0`))).toBe('by id pc');

  const refusal = async (root) => (await failure(bundleAssets({ cache: second.cache, roots: [root], output }))).message;
  expect(await refusal('typo.job')).toMatch(/has no asset "typo.job"/);
  expect(await refusal('needy.job')).toMatch(/needs "missing.job"/);
  writeFiles(second.cache, { 'pc/by-id.job.main': 'tampered' });
  expect(await refusal('root.job')).toMatch(/"by-id.job.main" is not as/);
  expect([readFileSync(output), first.warnings]).toEqual([
    bytes,
    [expect.stringMatching(/needs "missing.job", which is not built/)],
  ]);
});
