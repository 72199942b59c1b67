import { renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { writeFiles } from '../support/folders.js';
import { projectWith, SCRIPTED } from './support.js';

describe('what is built again', () => {
  it('is nothing in a second build, and only what depends on a change in a third', async () => {
    const project = await projectWith({
      'a.job': { text: 'a', reads: ['data/table.txt'] },
      'b.job': { reads: ['a.job'] },
      'sub/c.task': { reads: ['later.txt'] },
      'data/table.txt': 'one',
      '.hidden/d.job': {},
      'node_modules/e.job': {},
    });
    expect(await project.build()).toMatchObject({ built: 3, upToDate: 0, failed: 0 });
    expect([project.ran().length, project.product('a.job.main')]).toEqual([3, 'a pc']);
    expect(await project.build({ 'data/table.txt': 'one' })).toMatchObject({ built: 0, upToDate: 3, changed: [] });

    // The same size and time, as a restore from an archive can give.
    const table = join(project.source, 'data/table.txt');
    const { atime, mtime } = statSync(table);
    writeFileSync(table, 'two');
    utimesSync(table, atime, mtime);
    expect(await project.build()).toMatchObject({ built: 2, upToDate: 1, changed: ['a.job', 'b.job'] });
    expect((await project.build({ 'later.txt': '' })).changed).toEqual(['sub/c.task']);

    rmSync(join(project.cache, 'pc/b.job.main'));
    writeFileSync(join(project.cache, 'pc/a.job.main'), 'x pc');
    expect((await project.build()).changed).toEqual(['a.job', 'b.job']);
    expect([project.product('a.job.main'), project.warnings]).toEqual(['a pc', []]);
  });

  it("follows a builder's version and its own fingerprint information, but not a move of the project", async () => {
    const project = await projectWith({ 'a.job': { infoFile: 'info' }, 'b.job': { reads: ['a.job'] } });
    writeFiles(project.root, { info: '1' });
    await project.build();
    writeFiles(project.root, { info: '2' });
    expect((await project.build()).changed).toEqual(['a.job']);

    const [source, cache] = [join(project.root, 'moved'), join(project.root, 'moved-cache')];
    renameSync(project.source, source);
    renameSync(project.cache, cache);
    writeFiles(project.root, { 'newer.mjs': `import old from '${SCRIPTED}'; export default { ...old, version: 2 };` });
    const moved = { scanFolders: [source], cache };
    expect((await (await project.createProcessor(moved)).build()).built).toBe(0);
    expect(
      (await (await project.createProcessor({ ...moved, builders: [join(project.root, 'newer.mjs')] })).build()).built,
    ).toBe(2);
  });

  it('leaves no product of a source, job or name that has gone', async () => {
    const project = await projectWith({
      'sub/a.job': {},
      'b.job': { keys: ['main', 'extra'] },
      'c.job': { products: [{}, {}] },
    });
    await project.build();
    rmSync(join(project.source, 'sub'), { recursive: true });
    expect(await project.build({ 'b.job': {}, 'c.job': {} })).toMatchObject({ built: 2, removed: 2 });
    expect(project.products()).toEqual(['b.job.main', 'c.job.main']);
    expect((await project.open()).catalog.products.map(({ path }) => path)).toEqual(project.products());
  });

  it('is each of 1,000 sources once, and then none', async () => {
    const files = Array.from({ length: 1000 }, (_, index) => [
      `${index % 50}/${index}.job`,
      { keys: index % 100 ? [] : ['main'] },
    ]);
    const project = await projectWith(Object.fromEntries(files), { concurrency: 2 });
    const steps = [];
    const onProgress = ({ phase }) => steps.push(phase);
    expect((await project.processor.build({ onProgress })).built).toBe(10);
    expect(steps.splice(0)).toHaveLength(1010);
    expect(await (await project.createProcessor()).build({ onProgress })).toMatchObject({ built: 0, upToDate: 10 });
    expect(steps).toEqual([]);
  });
});

it('watches for edits, new folders and files outside, and cancels a job whose source changes', async () => {
  const project = await projectWith({ 'a.job': { reads: ['../outside/table'] }, 'bad.job': { fault: 'throw' } });
  writeFiles(project.root, { 'outside/table': '1' });
  const reports = [];
  project.processor.watch({ onBuild: (report) => reports.push(report) });
  const changedBy = async (files) => {
    writeFiles(project.source, files);
    await expect.poll(() => reports.length, { timeout: 30_000 }).toBe(1);
    return reports.pop().changed;
  };
  expect(await changedBy({})).toEqual(['a.job']);
  expect(await changedBy({ 'new/deep/b.job': {} })).toEqual(['new/deep/b.job']);
  expect(await changedBy({ '../outside/table': '2' })).toEqual(['a.job']);
  expect(project.ran().filter((name) => name === 'bad.job')).toHaveLength(1);

  writeFiles(project.source, { 'new/deep/b.job': { fault: 'waitForCancel' } });
  await expect.poll(() => project.ran(), { timeout: 30_000 }).toEqual(['new/deep/b.job']);
  expect(await changedBy({ 'new/deep/b.job': { text: 'last' } })).toEqual(['new/deep/b.job']);
  expect(project.product('new/deep/b.job.main')).toBe('last pc');
});
