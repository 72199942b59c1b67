import { mkdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createAssetProcessor } from 'heddle/assets';
import { describe, expect, it } from 'vitest';
import { failure } from '../support/errors.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { filesIn, projectWith, SCRIPTED } from './support.js';

const messagesOf = ({ failures }) => failures.map(({ result, message }) => `${result} ${message}`);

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

describe('jobs', () => {
  it('run by priority, and by the four kinds of dependency', async () => {
    const kinds = ['fingerprint', 'order', 'orderOnly', 'orderOnce'];
    const files = (text) =>
      Object.fromEntries(
        kinds.map((kind, index) => [`${kind}.job`, { text, after: { 'base.job': kind }, priority: 9 - index }]),
      );
    const project = await projectWith({ 'base.job': {}, ...files('') });
    const ran = async (changes) => (await project.build(changes)) && project.ran().join(' ').replaceAll('.job', '');
    expect(await ran({})).toBe('fingerprint base order orderOnly orderOnce');
    expect(await ran({})).toBe('');
    expect(await ran({ 'base.job': { text: '2' } })).toBe('fingerprint base order');
    expect(await ran({ 'base.job': { text: '3' }, ...files('3') })).toBe('fingerprint orderOnce base order orderOnly');
  });

  it('fail if they wait for each other, and may follow each other', async () => {
    const pair = (a, b, type) => ({ [a]: { after: { [b]: type } }, [b]: { after: { [a]: type } } });
    const project = await projectWith({
      ...pair('a.job', 'b.job', 'order'),
      ...pair('c.job', 'd.job', 'fingerprint'),
      'e.job': { after: { 'none.job': 'order' } },
    });
    const report = await project.build();
    expect([report.built, report.failed]).toEqual([3, 2]);
    expect(report.failures[0].message).toMatch(/a.job \(main\) → b.job \(main\) → a.job/);
    expect(project.warnings).toEqual([expect.stringMatching(/^e.job: .*none.job, and there is none/)]);
  });

  it('run at once on several threads', async () => {
    const project = await projectWith(
      { 'a.job': { fault: 'meet', partner: 'b.job' }, 'b.job': { fault: 'meet', partner: 'a.job' } },
      { concurrency: 2 },
    );
    expect((await project.build()).built).toBe(2);
    expect(new Set(['a.job', 'b.job'].map((name) => readFileSync(join(project.root, name), 'utf8'))).size).toBe(2);
  });

  it('can have a source that they made built in the same build', async () => {
    const project = await projectWith({ 'a.job': { generates: 'made.job' } });
    expect(await project.build()).toMatchObject({ built: 2, upToDate: 0, changed: ['a.job', 'made.job'] });
  });

  it('that throw, exit or hang fail alone, and their last good products stay', async () => {
    const faults = ['exit', 'spin', 'throw', 'throwLater'];
    const sources = (script) => Object.fromEntries([...faults, 'z'].map((fault) => [`${fault}.job`, script(fault)]));
    const project = await projectWith(
      sources(() => ({ text: 'good' })),
      { jobTimeoutMs: 1500 },
    );
    await project.build();
    const report = await project.build({ ...sources((fault) => ({ text: 'new', fault })), 'unreadable.job': '{' });
    expect(messagesOf(report)).toEqual([
      'crashed exit.job: it exited with code 3',
      expect.stringMatching(/^crashed spin.job: it hung/),
      'crashed throw.job: it broke',
      'crashed throwLater.job: it broke',
      expect.stringMatching(/^crashed unreadable.job: .*JSON/),
    ]);
    expect(project.products().map((path) => project.product(path))).toEqual([...Array(4).fill('good pc'), 'new pc']);
    expect((await project.open()).catalog.products).toHaveLength(5);
  });

  it('end with any of the five results, and fail by default', async () => {
    const project = await projectWith({
      'cancelled.job': { response: { resultCode: 'cancelled' } },
      'crashed.job': { response: { resultCode: 'crashed', message: 'said so' } },
      'default.job': { response: {} },
      'empty.job': { products: [] },
      'network.job': { response: { resultCode: 'networkIssue' } },
      'refused.job': { analysis: { result: 'failed', message: 'not mine' } },
      'twins.job': { products: [{}, { productSubID: 0 }] },
      'typeless.job': { products: [{ productAssetType: 'note' }] },
      'unsure.job': { products: [{ dependenciesHandled: false }] },
    });
    const report = await project.build();
    expect(report).toMatchObject({ built: 1, cancelled: 1, failed: 7 });
    expect(messagesOf(report)).toEqual([
      'crashed crashed.job: said so',
      'failed default.job: its builder answered "failed"',
      'failed empty.job: it made no products',
      'networkIssue network.job: its builder answered "networkIssue"',
      'failed refused.job: not mine',
      'failed twins.job: two of its products have the sub id 0',
      expect.stringMatching(/typeless.job: .*productAssetType: expected a UUID/),
    ]);
    expect(project.ran().filter((name) => name === 'network.job')).toHaveLength(3);
    expect([project.products(), project.warnings]).toEqual([
      ['unsure.job.main'],
      [expect.stringMatching(/dependenciesHandled/)],
    ]);
  });

  it.each(['waitForCancel', 'spin'])('can be cancelled while they %s, and what is done stays done', async (fault) => {
    const project = await projectWith({ 'a.job': { priority: 2 }, 'b.job': { priority: 1, fault }, 'c.job': {} });
    const controller = new AbortController();
    const building = project.processor.build({ signal: controller.signal });
    await expect.poll(() => project.ran(), { timeout: 30_000 }).toContain('b.job');
    controller.abort();
    expect(await building).toMatchObject({ built: 1, cancelled: 2, failed: 0 });
    expect(project.products()).toEqual(['a.job.main']);
    expect(await project.build({ 'b.job': {} })).toMatchObject({ built: 2, upToDate: 1 });
  });
});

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
