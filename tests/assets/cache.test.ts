import { mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { createAssetProcessor } from 'heddle/assets';
import { describe, expect, it } from 'vitest';
import { failure } from '../support/errors.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { filesIn, messagesOf, projectWith } from './support.js';

describe('the cache', () => {
  it("takes no product from outside a job's folder, or in another's place", async () => {
    const project = await projectWith({ 'keep.txt': 'mine' });
    const named = (productFileName, more = {}) => ({ products: [{ productFileName }], ...more });
    const report = await project.build({
      'absolute.job': named(join(project.source, 'keep.txt')),
      'climb.job': named('../../../source/keep.txt'),
      'first.job': named('same', { priority: 1 }),
      'link.job': named('link/keep.txt', { fault: 'link' }),
      'second.job': named('SAME'),
      'under.job': named('same/more'),
    });
    expect(
      report.failures.map(({ message }) => /outside tempDirPath|also one of first.job|cannot enter/.exec(message)?.[0]),
    ).toEqual([...Array(3).fill('outside tempDirPath'), 'also one of first.job', 'cannot enter']);
    expect([project.products(), readFileSync(join(project.source, 'keep.txt'), 'utf8')]).toEqual([['same'], 'mine']);
  });

  it('mends itself after damage, to what a build from nothing gives', async () => {
    const project = await projectWith({ 'a.job': {}, 'b.job': {} });
    await project.build();
    const contents = () => [filesIn(project.cache), readFileSync(join(project.cache, 'pc.catalog.json'), 'utf8')];
    const clean = contents();
    for (const damage of [
      { 'pc.catalog.json': '{' },
      { 'state.json': '{"ver' },
      { '.work/1/half': '', 'pc/sub/stray': '' },
    ]) {
      writeFiles(project.cache, damage);
      expect((await project.build()).failed).toBe(0);
      expect(contents()).toEqual(clean);
    }
  });

  it('is built by one processor at a time', async () => {
    const project = await projectWith({ 'a.job': {} });
    const other = await project.createProcessor();
    const reports = await Promise.all([project.build(), other.build()]);
    expect(reports.map(({ built }) => built).sort()).toEqual([0, 1]);
  });

  it('gives stable ids, which a metadata file keeps through a move', async () => {
    const uuid = 'aaaaaaaa-bbbb-4ccc-8ddd-eeeeeeeeeeee';
    const project = await projectWith({
      'a.job': { products: [{}, { productSubID: 7 }] },
      'b.job': {},
      'b.job.meta': { uuid },
    });
    await project.build();
    const { catalog } = await project.open();
    expect(catalog.productsOf('a.job').map(({ id }) => id)).toEqual([
      '40e1fd22-9d3d-5457-9576-a075bc34c2e7:0',
      '40e1fd22-9d3d-5457-9576-a075bc34c2e7:7',
    ]);
    expect(catalog.get('a.job').type).toBe(catalog.types.get('Note'));

    mkdirSync(join(project.source, 'new'));
    for (const name of ['b.job', 'b.job.meta'])
      renameSync(join(project.source, name), join(project.source, 'new', name));
    const report = await project.build({ 'z.job': {}, 'z.job.meta': { uuid } });
    expect((await project.open()).catalog.get(`${uuid}:0`).source).toBe('new/b.job');
    expect(messagesOf(report)).toEqual(['failed z.job: its UUID is also that of new/b.job']);
  });

  it('keeps platforms apart, lets an earlier scan folder win, and may lie in one', async () => {
    const root = folderWith({
      'one/a.job': { text: 'one' },
      'two/a.job': { text: 'two' },
      'two/b.job': { products: [{ productFileName: 'out.job' }] },
      'two/old/c.job': {},
    });
    const options = {
      scanFolders: [`${root}/one`, `${root}/two`],
      cache: `${root}/one/cache`,
      exclude: ['old'],
      platforms: ['pc', 'web'],
    };
    const project = await projectWith({}, options);
    expect((await project.build()).built).toBe(4);
    expect(await (await project.createProcessor({ platforms: ['pc'] })).build()).toMatchObject({
      built: 0,
      upToDate: 2,
      removed: 0,
    });
    expect(readFileSync(`${root}/one/cache/web/a.job.main`, 'utf8')).toBe('one web');
  });

  it('refuses options that would lose files or mean nothing', async () => {
    const root = folderWith({ 'source/a.job': {}, 'papers/thesis.txt': '', 'none.mjs': 'export default {}' });
    const build = (options) =>
      failure(async () =>
        (await createAssetProcessor({ scanFolders: [`${root}/source`], cache: `${root}/cache`, ...options })).build(),
      );
    expect((await build({ cache: `${root}/papers` })).message).toMatch(/holds other files/);
    expect((await build({ cache: root })).message).toMatch(/is in the cache/);
    expect((await build({ scanFolders: [`${root}/typo`] })).code).toBe('not-found');
    expect((await build({ platforms: ['../up'] })).message).toMatch(/not a platform/);
    expect((await build({ builders: [`${root}/none.mjs`] })).message).toMatch(/is no builder: it needs an id/);
    expect(filesIn(root)).toEqual(['none.mjs', 'papers/thesis.txt', 'source/a.job']);
  });
});
