import { closeSync, existsSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command } from 'commander';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { addBatchFlags, outputProblem } from '../../src/cli/batch/batch-flags.js';
import { planPictures } from '../../src/cli/batch/plan.js';
import { Progress } from '../../src/cli/batch/progress.js';
import { addPictureFlags } from '../../src/cli/picture/picture-flags.js';
import { openStage } from '../../src/cli/picture/stage.js';
import { loadSubject } from '../../src/cli/picture/subject.js';
import { folderWith } from '../support/folders.js';
import { filesIn, QUICK, slidingTriangle, startHeddle, usePictures } from './support.js';

const MODEL = { 'a.glb': slidingTriangle().glb() };
const run = (cwd, words, options) => startHeddle(cwd, `render ${QUICK} ${words}`, options);

function parse(words) {
  const command = addPictureFlags(addBatchFlags(new Command().argument('[models...]').option('-o, --output <file>')));
  command
    .exitOverride()
    .configureOutput({ outputError() {} })
    .parse(words.split(' '), { from: 'user' });
  return [command.args, command.opts()];
}
const outputsOf = async (words) => Array.from((await planPictures(...parse(words))).tasks, ({ output }) => output);

describe('planning', () => {
  test('inputs that would share a picture are named apart, in any order, and one given twice is drawn once', async () => {
    const inputs = ['a/x.glb', 'b/x.glb', 'a/X.gltf', 'a/y.glb', 'a/../a/y.glb'];
    const outputs = await outputsOf(`${inputs.join(' ')} --out-dir o`);
    expect(outputs).toEqual([...Array(3).fill(expect.stringMatching(/^o\/x-[\da-f]{8}\.png$/i)), 'o/y.png']);
    expect(new Set(outputs.map((name) => name.toLowerCase())).size).toBe(4);
    expect((await outputsOf(`${inputs.reverse().join(' ')} --out-dir o`)).reverse()).toEqual(outputs);
  });

  test.each([
    ['a.glb --frames 9..10 -o f%03d.png', ['f009.png', 'f010.png']],
    ['a.glb --frames 7 -o %d.png', ['7.png']],
    ['a%d.glb --turntable --fps 1 --turn-seconds 2 --out-dir o --format webp', ['o/a%d-0000.webp', 'o/a%d-0001.webp']],
    ['--demo city --out-dir o', ['o/city.png']],
  ])('%s writes %j', async (words, outputs) => expect(await outputsOf(words)).toEqual(outputs));

  test.each([
    ['a.glb', 'say where to write'],
    ['a.glb b.glb -o a.png', 'several models need --out-dir'],
    ['a.glb --frames 0..3 -o a.png', "a place for the frame's number"],
    ['a.glb -o - --skip-existing', 'needs files'],
    ['a.glb --out-dir o --format webp --size 20000x9', 'at most 16383'],
    ['a.glb --out-dir o --format jpg --background transparent', 'needs PNG or WebP'],
  ])('%s is refused', (words, message) => {
    const [inputs, flags] = parse(words);
    expect(outputProblem(flags, inputs.length)).toContain(message);
  });

  test.each(['--frames=5..4', '--frames=-1..4', '--frames=1..', '--fps=0', '--turntable --camera 0'])(
    '%s is refused',
    (words) => expect(() => parse(words)).toThrow(/is invalid|cannot be used with/),
  );
});

describe('a frame', () => {
  const pictures = usePictures();
  async function framesOf(model, words, numbers) {
    const [, flags] = parse(`${QUICK} ${words}`);
    const stage = await openStage(pictures.renderer, await loadSubject(model, flags, () => {}), flags, true);
    const frames = [];
    for (const number of numbers) frames.push((await stage.draw(number)).data);
    stage.dispose();
    return frames;
  }

  test.each([
    ['a motion on a turntable', MODEL['a.glb'], '--animation Slide --turntable --fps 7'],
    ['the crowd', undefined, '--demo crowd --count 4 --fps 7 --size 48x32'],
    ['the swarm', undefined, '--demo swarm --count 200 --fps 1 --size 64x48'],
  ])('of %s is the same whatever was drawn before it', async (_, model, words) => {
    const inOrder = await framesOf(model, words, [0, 1, 2, 3, 4]);
    expect(new Set(inOrder.map(String)).size).toBe(5);
    expect(await framesOf(model, words, [4, 1, 3])).toEqual([inOrder[4], inOrder[1], inOrder[3]]);
  });

  test('of a motion holds its last pose, or with --loop starts again', async () => {
    const [first, last, held] = await framesOf(MODEL['a.glb'], '--animation 0 --fps 4', [1, 4, 5]);
    expect([held, String(held) === String(first)]).toEqual([last, false]);
    expect(await framesOf(MODEL['a.glb'], '--animation 0 --fps 4 --loop', [5])).toEqual([first]);
  });

  test('keeps a moving model in the picture from every side, and a turn ends where it began', async () => {
    const words = '--animation 0 --loop --turntable --fps 3 --background transparent --size 32x32';
    const frames = await framesOf(MODEL['a.glb'], words, [...Array(13).keys()]);
    const isOnBorder = (pixel) => [0, 31].includes(pixel % 32) || [0, 31].includes(pixel >> 5);
    for (const data of frames) expect(data.some((value, at) => value > 0 && isOnBorder(at >> 2))).toBe(false);
    expect([frames[12], frames[6].includes(255)]).toEqual([frames[0], true]);
  });
});

test('a batch reports a bad file and draws the rest, and --skip-existing draws only what is missing', async () => {
  const cwd = folderWith({
    'red.glb': slidingTriangle([1, 0, 0]).glb(),
    'in/bad.glb': 'not a model',
    'in/deep/green.gltf': slidingTriangle([0, 1, 0]).gltf(),
    'in/notes.txt': 'no model either',
  });
  const first = await run(cwd, 'in red.glb --out-dir out').ended;
  expect([first.code, first.stderr]).toEqual([
    1,
    expect.stringMatching(/^heddle: in\/bad.glb: not a glTF.*\nheddle: 1 of 3 pictures failed\n$/),
  ]);
  expect(first.stdout).toMatch(/^(\[\d\/3\] wrote out\/\S+\n){2}wrote 2 pictures in/);
  const files = filesIn(`${cwd}/out`);
  expect(Object.keys(files)).toEqual(['deep/green.png', 'red.png']);
  expect((await sharp(files['red.png']).raw().toBuffer()).includes(Buffer.of(255, 0, 0, 255))).toBe(true);
  expect((await sharp(files['deep/green.png']).raw().toBuffer()).includes(Buffer.of(255, 0, 255, 0, 255))).toBe(true);

  for (const path of ['in/bad.glb', 'out/red.png']) rmSync(`${cwd}/${path}`);
  writeFileSync(`${cwd}/out/deep/green.png`, 'mine');
  const second = await run(cwd, 'in red.glb --out-dir out --skip-existing').ended;
  expect([second.code, second.stdout]).toEqual([0, expect.stringContaining('wrote 1 picture and kept 1')]);
  expect(filesIn(`${cwd}/out`)).toEqual({ 'deep/green.png': Buffer.from('mine'), 'red.png': files['red.png'] });
});

test('raw frames of one range are the pixels of the files of another', async () => {
  const cwd = folderWith(MODEL);
  const [raw] = await Promise.all(
    ['--frames 2..3 -o -', '--frames 0..3 -o f/%02d.png'].map(
      (words) => run(cwd, `a.glb --animation 0 --fps 4 ${words}`).ended,
    ),
  );
  const files = await Promise.all(['02', '03'].map((name) => sharp(`${cwd}/f/${name}.png`).raw().toBuffer()));
  expect([raw.code, Buffer.from(raw.stdout, 'latin1')]).toEqual([0, Buffer.concat(files)]);
  expect(files[0]).not.toEqual(files[1]);
});

test('a reader that waits holds the drawing back, and one that goes ends it with a message', async () => {
  const { child, printed, until, ended } = run(folderWith(MODEL), 'a.glb --frames 0..99999 --size 64x64 -o -');
  child.stdout.pause();
  await until('wrote frame 1');
  for (let before = ''; before !== printed.stderr; await sleep(500)) before = printed.stderr;
  // The pipe holds a few hundred kilobytes, and a frame is 16.
  expect(printed.stderr.split('\n').length).toBeLessThan(50);
  child.stdout.destroy();
  expect(await ended).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(
      /\nheddle: cannot write to standard output after \d+ of 100,000 pictures: the reader has closed the pipe\n$/,
    ),
  });
});

test('Ctrl-C says how to resume, and leaves only whole pictures', async () => {
  const cwd = folderWith(MODEL);
  const { child, until, ended } = run(cwd, 'a.glb --frames 0..99999 -o f/%d.png');
  await until('[5/');
  child.kill('SIGINT');
  expect(await ended).toMatchObject({
    signal: 'SIGINT',
    stderr: expect.stringMatching(/^heddle: interrupted after \d+ of .*--skip-existing resumes\n$/),
  });
  const whole = readFileSync(`${cwd}/f/0.png`);
  for (const file of Object.entries(filesIn(`${cwd}/f`)))
    expect(file).toEqual([expect.stringMatching(/^\d+\.png$/), whole]);
});

test('a folder that cannot be made stops a batch before it starts', async () => {
  expect(await run(folderWith(MODEL), 'a.glb --out-dir a.glb/out').ended).toMatchObject({
    code: 1,
    stdout: '',
    stderr: 'heddle: cannot write a.glb/out/*: part of its path is not a folder\n',
  });
});

test('a disk that fills up in mid-file stops a batch with one message, and leaves no part of a picture', async () => {
  const cwd = folderWith({
    ...MODEL,
    'fill-disk.cjs': `const files = require('node:fs/promises');
      const { writeFile } = files;
      let count = 0;
      files.writeFile = async (path, bytes, options) => {
        if (++count <= 2) return writeFile(path, bytes, options);
        await writeFile(path, bytes.subarray(0, 20), options);
        throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
      };`,
  });
  const { code, stderr } = await run(cwd, 'a.glb --frames 0..99999 --out-dir out', {
    nodeFlags: ['-r', './fill-disk.cjs'],
  }).ended;
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/^heddle: cannot write out\/a-\d+.png: the disk is full\n$/),
  ]);
  const files = Object.values(filesIn(`${cwd}/out`));
  expect(await Promise.all(files.map(async (file) => (await sharp(file).raw().toBuffer()).length))).toEqual([
    1280, 1280,
  ]);
});

test.skipIf(!existsSync('/dev/full'))('raw frames that go to a full disk end with a message', async () => {
  const stdout = openSync('/dev/full', 'w');
  onTestFinished(() => closeSync(stdout));
  const { code, stderr } = await run(folderWith(MODEL), 'a.glb --frames 0..9 -o -', { stdout }).ended;
  expect([code, stderr]).toEqual([
    1,
    'heddle: cannot write to standard output after 0 of 10 pictures: the disk is full\n',
  ]);
});

test('on a terminal, progress is a bar that redraws its line and is gone at the end', () => {
  const stderr = { isTTY: true, columns: 80, write: vi.fn() };
  const stdout = { write: vi.fn() };
  const now = vi.spyOn(performance, 'now').mockReturnValue(0);
  vi.stubGlobal('process', { env: {}, stderr, stdout });
  try {
    const progress = new Progress(4, {});
    now.mockReturnValue(2000);
    progress.add('wrote', 'a.png');
    progress.finish();
  } finally {
    vi.unstubAllGlobals();
    now.mockRestore();
  }
  const bars = [`${'░'.repeat(24)} 0/4`, `${'█'.repeat(6)}${'░'.repeat(18)} 1/4, 6 s left`, ''];
  expect(stderr.write.mock.calls.flat()).toEqual(bars.map((bar) => `\r\x1b[K${bar}`));
  expect(stdout.write.mock.calls.flat()).toEqual(['wrote 1 picture in 2.0 s\n']);
});
