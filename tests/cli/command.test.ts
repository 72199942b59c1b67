import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { encodePicture } from 'heddle';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test } from 'vitest';
import { writeOutputs } from '../../src/cli/output-file.js';
import { formatOf } from '../../src/cli/picture/picture-format.js';
import { failure } from '../support/errors.js';
import { GltfBuilder, useFolders } from '../support/gltf-builder.js';
import { heddle } from './support.js';

const folder = useFolders();
const builder = new GltfBuilder().with({ extensionsUsed: ['ACME_fur'] });
const FILES = {
  'good.glb': builder.glb(),
  'cut.glb': builder.glb().subarray(0, 99),
  'notes.glb': 'not a model',
  'lonely.gltf': builder.gltf('gone.bin'),
  'out.png': 'the old picture',
};

describe('heddle render', () => {
  test('it writes the picture and the statistics, says how the frame was split, and ends', async () => {
    const cwd = folder(FILES);
    const flags =
      '--size 30x20 --samples 1 --show base-color --background #102030 --regset /Heddle/workers=2 --policy serial --stats s.json';
    const { code, stdout, stderr } = await heddle(cwd, 'render', 'good.glb', '-o', 'out.png', ...flags.split(' '));
    expect([code, stderr]).toEqual([
      0,
      'heddle: warning: good.glb: the extension "ACME_fur" is not supported, and is ignored\n',
    ]);
    expect(stdout).toContain(`wrote ${cwd}/out.png (30×20)`);
    expect(stdout).toMatch(/main thread: \d+ jobs?, worker 1: \d+ jobs?, worker 2: \d+ jobs?\n$/);
    const { data, info } = await sharp(`${cwd}/out.png`).raw().toBuffer({ resolveWithObject: true });
    expect([info.width, info.height, [...data.subarray(0, 4)], data.includes(Buffer.alloc(4, 255))]).toEqual([
      30,
      20,
      [16, 32, 48, 255],
      true,
    ]);
    const stats = JSON.parse(readFileSync(`${cwd}/s.json`, 'utf8'));
    expect([stats.version, stats.workers, stats.policy, stats.jobsByThread.length]).toEqual([1, 2, 'serial', 3]);
    for (const key of ['scopes', 'groups', 'contexts', 'draws', 'triangles', 'gpuCalls'])
      expect(stats[key], key).toBeGreaterThan(0);
    expect(readdirSync(cwd).sort()).toEqual([...Object.keys(FILES), 's.json'].sort());
  });

  test('with no model it draws the default scene, with no warning', async () => {
    const cwd = folder();
    expect(await heddle(cwd, 'render', '-o', 'a.png', '--size', '48x27', '--count', '400', '-q')).toEqual({
      code: 0,
      stdout: '',
      stderr: '',
    });
    const data = await sharp(`${cwd}/a.png`).raw().toBuffer();
    const glow = (12 * 48 + 24) * 4;
    expect([data[0] < 40, data[glow] > 200]).toEqual([true, true]);
  });

  test.concurrent.each([
    ['absent.glb', 1, 'absent.glb: cannot read the file: there is no such file'],
    ['cut.glb', 1, 'cut.glb: the file is truncated'],
    ['notes.glb', 1, 'notes.glb: not a glTF file'],
    ['lonely.gltf', 1, 'lonely.gltf: cannot read "gone.bin"'],
    ['a\nb\x1b.glb', 1, 'a b?.glb'],
    ['good.glb --size 99999x1', 2, '--size: the width'],
    ['good.glb --environment notes.glb', 1, '--environment: '],
    ['good.glb --stats nowhere/s.json', 1, 'cannot write nowhere/s.json: its folder does not exist'],
    ['good.glb --stats good.glb', 2, '--stats needs a file of its own'],
    ['good.glb -o out.gif', 2, '--output out.gif must end in'],
    ['good.glb -o out.jpg --background transparent', 2, 'needs PNG or WebP'],
    ['good.glb --demo swarm', 2, '--demo takes the place of a model'],
    ['good.glb --turn-seconds 2', 2, '--turn-seconds needs --turntable'],
    ['good.glb --size 0x10', 2, "'--size <WxH>' argument '0x10' is invalid"],
    ['good.glb --sise 1x1', 2, "unknown option '--sise' (Did you mean --size?)"],
  ])('%j fails in one line, and leaves the old picture', async (words, expected, message) => {
    const cwd = folder(FILES);
    const { code, stdout, stderr } = await heddle(
      cwd,
      'render',
      '-o',
      'out.png',
      '--workers',
      '0',
      ...words.split(' '),
    );
    expect([code, stdout, stderr]).toEqual([expected, '', expect.stringContaining(message)]);
    expect(stderr).toMatch(/^heddle: [^\n]+\n$/);
    expect([readdirSync(cwd).length, readFileSync(`${cwd}/out.png`, 'utf8')]).toEqual([5, 'the old picture']);
  });
});

describe('heddle doctor', () => {
  test('it names the adapter and the thread mode, as the settings have it', async () => {
    const { code, stdout } = await heddle(folder(), 'doctor', '--regset', '/Heddle/workers=2');
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/GPU +adapter \w+.*\nThreads +mode threaded.* 2 workers/),
    ]);
  });
});

describe('output files', () => {
  test.each([
    ['a.PNG', 'png'],
    ['a.jpg', 'jpeg'],
    ['a.jpeg', 'jpeg'],
    ['a.webp', 'webp'],
  ])('%s is written as %s', async (name, format) => {
    const image = sharp(
      await encodePicture({ width: 2, height: 1, data: Uint8Array.of(200, 0, 0, 255, 200, 0, 0, 255) }, formatOf(name)),
    );
    expect(await image.metadata()).toMatchObject({ format, width: 2, height: 1 });
    expect(Math.abs((await image.raw().toBuffer())[0] - 200)).toBeLessThan(4);
  });

  test('a disk that fills up during the second file leaves the first as it was, and no draft', async () => {
    const cwd = folder({ first: 'old' });
    // writeFile takes an iterable too, which lets the fault come in mid-file.
    function* fillUp() {
      yield 'half';
      throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
    }
    const error = await failure(
      writeOutputs([
        { path: `${cwd}/first`, contents: 'new' },
        { path: `${cwd}/second`, contents: fillUp() },
      ]),
    );
    expect(error.message).toBe(`cannot write ${cwd}/second: the disk is full`);
    expect([readdirSync(cwd), readFileSync(`${cwd}/first`, 'utf8')]).toEqual([['first'], 'old']);
  });

  test('a signal that only asks the command to wind down leaves the file under way to be finished', async () => {
    const cwd = folder();
    const windDown = () => {};
    process.on('SIGHUP', windDown);
    onTestFinished(() => void process.off('SIGHUP', windDown));
    function* halves() {
      yield 'one ';
      process.emit('SIGHUP', 'SIGHUP');
      yield 'two';
    }
    await writeOutputs([{ path: `${cwd}/file`, contents: halves() }]);
    expect(readFileSync(`${cwd}/file`, 'utf8')).toBe('one two');
  });

  test('a link is written through, and a private file stays private', async () => {
    const cwd = folder({ real: 'old' });
    chmodSync(`${cwd}/real`, 0o600);
    symlinkSync('real', `${cwd}/link`);
    await writeOutputs([{ path: `${cwd}/link`, contents: 'new' }]);
    expect([
      lstatSync(`${cwd}/link`).isSymbolicLink(),
      readFileSync(`${cwd}/real`, 'utf8'),
      statSync(`${cwd}/real`).mode & 0o777,
    ]).toEqual([true, 'new', 0o600]);
  });
});
