import { readdirSync, symlinkSync } from 'node:fs';
import { Queue } from 'bullmq';
import { Command } from 'commander';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { jobWriter, readJob } from '../../src/cli/farm/job-format.js';
import { queueProblem } from '../../src/cli/farm/queue-flags.js';
import { addPictureFlags } from '../../src/cli/picture/picture-flags.js';
import { failure } from '../support/errors.js';
import { folderWith } from '../support/folders.js';
import { hasRedis, startRedis } from '../support/redis.js';
import { filesIn, filesThatHide, QUICK, slidingTriangle, startHeddle } from './support.js';

const MODEL = slidingTriangle().glb();
const JOB = { version: 1, run: 'run', flags: [], model: 'a.glb', output: 'a.png' };
const parse = (words) => addPictureFlags(new Command()).parse(words.split(' '), { from: 'user' }).opts();

/** A root with links that lead out of it. */
function leakyRoot() {
  const folder = folderWith({
    'root/a.glb': MODEL,
    'outside/secret.glb': MODEL,
    'outside/old.png': 'old',
    'root-2/b.glb': MODEL,
  });
  const links = {
    'root/door': '../outside',
    'root/link.glb': '../outside/secret.glb',
    'root/link.png': '../outside/old.png',
    'root/dangling': '../outside/new',
    'root/alias.glb': 'a.glb',
    'outside/back.glb': '../root/a.glb',
  };
  for (const [path, target] of Object.entries(links)) symlinkSync(target, `${folder}/${path}`);
  return `${folder}/root`;
}

describe('a job', () => {
  test("carries every flag of its picture, with paths moved to the worker's root", async () => {
    const root = leakyRoot();
    const common =
      '--size 3x4 --no-shadows --loop --animation=-x --sun=-1,2e-7,0 --background #102030 --fps 23.976 --turntable';
    const words = (top) => `${common} --allow ${top}/t --allow ${top} --environment ${top}/studio`;
    const write = jobWriter('run', {
      ...parse(`${words('/mine')} --workers 3`),
      root: '/mine',
      settings: { bloom: false, bundles: false },
    });
    const data = JSON.parse(JSON.stringify(write({ model: '/mine/alias.glb', frame: 0, output: '/mine/new/..a.png' })));
    const { task, flags } = await readJob(data, root);
    expect([task, flags]).toEqual([
      { model: `${root}/alias.glb`, frame: 0, output: `${root}/new/..a.png` },
      { ...parse(words(root)), settings: { bloom: false } },
    ]);
    expect(() => write({ output: '/mine-2/a.png' })).toThrow('outside the root');
  });

  test.each([
    { model: '../outside/secret.glb' },
    { model: '../root-2/b.glb' },
    { model: '/a.glb' },
    { model: 'file:///a.glb' },
    { model: 'link.glb' },
    { model: 'door/secret.glb' },
    { model: 'door/back.glb' },
    { output: 'x/../../a.png' },
    { output: 'link.png' },
    { output: 'door/new/a.png' },
    { output: 'dangling/a.png' },
    { flags: ['--allow=..'] },
    { flags: ['--allow=door'] },
    { flags: ['--environment=door/sky.hdr'] },
  ])('with %j is refused for leaving the root', async (fields) => {
    const error = await failure(readJob({ ...JOB, ...fields }, leakyRoot()));
    expect([error.code, error.message]).toEqual([
      'access-denied',
      expect.stringContaining("outside the worker's root"),
    ]);
  });

  test.each([
    [{ version: 2, run: 7 }, 'the job is of version 2, and this Heddle reads up to version 1'],
    [{ version: undefined }, 'the job has no version'],
    [{ denoise: true }, "the job's denoise is wrong"],
    [{ flags: ['--workers=200'] }, 'cannot use --workers'],
    [{ frame: -1 }, "the job's frame is wrong"],
    [{ flags: ['--size=0x0'] }, "the job's flags are wrong"],
    [{ flags: ['--help'] }, 'unknown option'],
    [{ flags: ['--assets=../outside'] }, 'cannot use --assets'],
    [{ output: 'a.glb' }, 'must end in .png'],
  ])('with %j is refused', async (fields, message) => {
    expect((await failure(readJob({ ...JOB, ...fields }, leakyRoot()))).message).toContain(message);
  });
});

test.each(['', 'localhost:6379', 'redis://'])('%j is no queue', (queue) =>
  expect(queueProblem({ queue })).toContain('must be a URL'),
);

if (!hasRedis) console.warn('redis-server is not installed, so the tests of the render farm are skipped');

// Up to five processes start at once, which takes long on a busy machine.
describe.skipIf(!hasRedis)('with a real Redis server', { timeout: 150_000 }, () => {
  const startWorker = (root, { url }) =>
    startHeddle('/', `work --queue ${url} --root ${root} --stall-seconds 2 --workers 0`);

  test('two workers draw a sequence, one is killed in mid-job, and every frame is that of a local run', async () => {
    const redis = await startRedis();
    const root = folderWith({ 'a.glb': MODEL });
    const words = `render a.glb ${QUICK} --size 40x30 --animation 0 --turntable --frames 0..39 --fps 40`;
    const local = startHeddle(root, `${words} -o local/%d.png`);
    const [victim, survivor] = [startWorker(root, redis), startWorker(root, redis)];
    await Promise.all([victim.until('taking jobs'), survivor.until('taking jobs')]);
    // The survivor is held, so that the victim is sure to have jobs when it dies.
    survivor.child.kill('SIGSTOP');
    victim.child.stdout.on(
      'data',
      () => victim.printed.stdout.split('wrote').length > 3 && victim.child.kill('SIGKILL'),
    );
    const farm = startHeddle(root, `${words} -o farm/%d.png --queue ${redis.url}`);
    expect((await victim.ended).signal).toBe('SIGKILL');
    const queue = new Queue('heddle', { connection: { host: '127.0.0.1', port: redis.port } });
    onTestFinished(() => queue.close());
    expect(await queue.getActiveCount()).toBeGreaterThan(0);
    survivor.child.kill('SIGCONT');

    expect(await farm.ended).toMatchObject({ code: 0, stdout: expect.stringContaining('wrote 40 pictures') });
    await local.ended;
    const expected = filesIn(`${root}/local`);
    expect(new Set(Object.values(expected).map((file) => file.toString('hex'))).size).toBeGreaterThan(30);
    // A process that is killed outright may leave a hidden draft.
    expect(Object.entries(filesIn(`${root}/farm`)).filter(([name]) => name[0] !== '.')).toEqual(
      Object.entries(expected),
    );
    expect(await queue.getJobCountByTypes('completed', 'failed', 'active', 'waiting')).toBe(0);
    survivor.child.kill('SIGTERM');
    expect(await survivor.ended).toMatchObject({ code: 0, stdout: expect.stringContaining('wrote farm/') });
  });

  test('a worker outlasts a restart of Redis, and fails the files that are bad or reach outside its root', async () => {
    const root = leakyRoot();
    const first = await startRedis();
    const worker = startWorker(root, first);
    await worker.until('taking jobs');
    await first.stop();
    await worker.until('is away; waiting for it');
    const { url } = await startRedis(first.port);
    await worker.until('is back');

    // The submitter has another view of the root, with no links in it.
    const { code, stderr } = await startHeddle(
      folderWith(),
      `render link.glb a.glb ${QUICK} --out-dir out --queue ${url}`,
    ).ended;
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/link.glb has a link .* outside the worker's root\n.*1 of 2 pictures failed/),
    ]);
    expect(readdirSync(`${root}/out`)).toEqual(['a.png']);
  });

  test('Redis going away ends a submitter with a message, and so does its being away from the start', async () => {
    const redis = await startRedis();
    const cwd = folderWith();
    const waiting = startHeddle(cwd, `render a.glb -o a.png --queue ${redis.url}`);
    const queue = new Queue('heddle', { connection: { host: '127.0.0.1', port: redis.port } });
    await vi.waitFor(async () => expect(await queue.getWaitingCount()).toBe(1), 30_000);
    await queue.close();
    await redis.stop();

    const queueFlag = `--queue redis://:hunter2@127.0.0.1:${redis.port}`;
    const late = [`render a.glb -o a.png ${queueFlag}`, `work --root . ${queueFlag}`].map((words) =>
      startHeddle(cwd, words),
    );
    for (const { ended } of late) {
      expect(await ended).toMatchObject({
        code: 1,
        stderr: `heddle: cannot use Redis at ${redis.url} (connect ECONNREFUSED 127.0.0.1:${redis.port}); start it, or check --queue\n`,
      });
    }
    expect(await waiting.ended).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`Redis at ${redis.url} failed after 0 of 1 picture`),
    });
  });

  test('without BullMQ, --queue says what to install', async () => {
    const cwd = folderWith(filesThatHide('bullmq'));
    const { ended } = startHeddle(cwd, `render -o a.png --queue ${(await startRedis()).url}`, {
      nodeFlags: ['--import', './hide.mjs'],
    });
    expect(await ended).toMatchObject({
      code: 1,
      stderr: 'heddle: --queue needs the packages bullmq and ioredis; run "npm install bullmq ioredis"\n',
    });
  });
});
