import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { messagesOf, projectWith } from './support.js';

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
