import { Command } from 'commander';
import { describe, expect, test } from 'vitest';
import { addPictureFlags, conflictIn } from '../../src/cli/picture/picture-flags.js';

const parse = (words) =>
  addPictureFlags(new Command().exitOverride().configureOutput({ outputError: () => {} }))
    .parse(words.split(' '), { from: 'user' })
    .opts();

describe('picture flags', () => {
  test('negative numbers are values, with or without an equals sign', () => {
    const flags = parse('--camera-position -1,2.5,-3e2 --sun=-1,0,0 --size 640X480');
    expect(flags).toMatchObject({ cameraPosition: [-1, 2.5, -300], sun: [-1, 0, 0], size: [640, 480] });
  });

  test.each([
    '--size=100',
    '--size=1.5x2',
    '--size=-1x2',
    '--samples=2',
    '--background=red',
    '--background=#12345',
    '--time=NaN',
    '--time=-1',
    '--time=',
    '--camera-position=1,2',
    '--camera-target=1,,3',
    '--camera-target=1e99,0,0',
    '--fov=0',
    '--fov=180',
    '--show=depth',
    '--workers=-1',
    '--workers=1.5',
    '--workers=0x2',
    '--policy=fast',
    '--sun=0,0,0',
    '--sun-intensity=-1',
    '--tone-mapping=filmic',
    '--exposure=0',
    '--exposure=Infinity',
    '--demo=toString',
    '--count=0',
  ])('%s is refused by name', (word) => {
    expect(() => parse(word)).toThrow(new RegExp(`'${word.split('=')[0]} <`));
  });

  test('flags that contradict each other are named', () => {
    expect(() => parse('--camera 0 --camera-target=0,0,0')).toThrow('cannot be used with');
    expect(conflictIn(parse('--animation 0'), false)).toBe('--animation needs a model');
    expect(conflictIn(parse('--skip-broken-images'), false)).toBe('--skip-broken-images needs a model');
    expect(conflictIn(parse('--animation 0'), true)).toBeUndefined();
    expect(conflictIn(parse('--camera-position=1,1,1 --camera-target=1.0,1,1'), true)).toContain('the same point');
  });
});
