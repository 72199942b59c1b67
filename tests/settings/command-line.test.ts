import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import {
  getCommandLineFromRegistry,
  parseCommandLine,
  SettingsRegistry,
  storeCommandLineToRegistry,
} from 'heddle/settings';
import { describe, expect, it } from 'vitest';
import { applyRegistryFlags } from '../../src/settings/registry-flags.js';
import { folderWith } from '../support/folders.js';

const BIN = fileURLToPath(new URL('../../dist/node/bin.js', import.meta.url));
const P = '/My/Setting/value';

const heddle = (words, options = {}) => spawnSync(process.execPath, [BIN, ...words], { encoding: 'utf8', ...options });

function dumped(words, options) {
  const { status, stdout, stderr } = heddle(['settings', ...words], options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

describe('heddle settings', () => {
  it.each([
    [[`--regset=${P}=false`, `--regset=${P}=true`], { value: true }],
    [[`--regset=${P}=false`, `--regremove=${P}`], {}],
    [[`--regremove=${P}`, '--regset', `${P}=true`], { value: true }],
  ])('runs %j from left to right, and dumps last', (words, expected) => {
    expect(dumped(['--regdump=/My/Setting', ...words])).toEqual(expected);
  });

  it('prints several dumps in order', () => {
    const { stdout } = heddle([
      'settings',
      '--regdump=/My/Setting',
      '--regdump=/Your/Setting',
      '--regset=/Your/Setting=2.0',
      `--regset=${P}=1`,
    ]);
    expect(stdout).toBe('{\n  "value": 1\n}\n2.0\n');
  });

  it('merges standard input and files at their anchors, between the other flags', () => {
    const cwd = folderWith({
      'a.txt': { L: ['a', 'b', 'c', 'd'], n: 1 },
      'b.setregpatch': [{ op: 'move', from: '/n', path: '/m' }],
    });
    const words = ['--regset-file=-::/O3DE/Settings', '--regset=/Amazon/AzCore/Bootstrap/project_path=Demo'];
    const all = dumped(
      [...words, '--regset-file=a.txt', '--regset=n=2', '--regset-file=b.setregpatch', '--regdumpall'],
      { cwd, input: '{"Test":{}}' },
    );
    expect([all.O3DE.Settings, all.Amazon.AzCore.Bootstrap.project_path, all.L[3], all.m]).toEqual([
      { Test: {} },
      'Demo',
      'd',
      2,
    ]);
  });

  it('stores its command line', () => {
    const stored = dumped(['--project-path', '/p/root', 'level1', '--regdump=/O3DE/Runtime/CommandLine'], {
      env: { HOME: folderWith() },
    });
    expect(stored).toMatchObject({ Switches: { 'project-path': '/p/root' }, MiscValues: ['level1'] });
  });

  it("merges a project's folders before the flags", () => {
    const project = folderWith({
      'Registry/a.setreg': { G: { a: 1, b: 1, c: 1 } },
      '.heddle/Registry/a.settings.setreg': { G: { b: 2 } },
    });
    const words = ['--regset=/G/c=3', '--project-path', project, '--regdump=/G'];
    expect(dumped(words, { env: { HOME: project, USERPROFILE: project } })).toEqual({ a: 1, b: 2, c: 3 });
  });

  it('goes on after a step that fails, and exits with 1', () => {
    const { status, stdout, stderr } = heddle([
      'settings',
      '--regset',
      '=1',
      '--regset-file=none.setreg',
      '--regset=/a=1',
      '--regdump=/b',
      '--regdump=/a',
    ]);
    expect([status, stdout]).toEqual([1, '1\n']);
    expect(stderr).toMatch(/^.*pointer is empty\n.*none.setreg.*no such file\n.*--regdump \/b: nothing is there\n$/);
  });

  it('ends another command before it does any work', () => {
    const { status, stdout, stderr } = heddle(['doctor', '--regset=oops']);
    expect([status, stdout, stderr]).toEqual([1, '', 'heddle: --regset oops: expected POINTER=VALUE\n']);
  });
});

describe('arguments', () => {
  it.each([
    [' a = true ', 'boolean', true],
    ['a:-12', 'integer', -12],
    ['/a=0xFF', 'integer', 255],
    ['a=1e3', 'float', 1000],
    ['a=True', 'string', 'True'],
    ['a=x=y:z, w', 'string', 'x=y:z, w'],
    ['a=Infinity', 'string', 'Infinity'],
    ['a=', 'string', ''],
  ])('--regset %j makes a %s', (value, type, expected) => {
    const settings = new SettingsRegistry();
    applyRegistryFlags(settings, [{ name: 'regset', value }]);
    expect([settings.getType('/a'), settings.getObject('/a')]).toEqual([type, expected]);
  });

  it('are split as O3DE does, stored and restored', () => {
    const line = parseCommandLine([
      'first',
      '--Tags=A, b;c',
      '--flag',
      '--whole',
      '"x, y"',
      'second',
      '--tags',
      'd',
      '--__proto__',
    ]);
    expect([...line.switches]).toEqual([
      ['tags', ['A', 'b', 'c', 'd']],
      ['flag', ['']],
      ['whole', ['x, y']],
      ['__proto__', ['']],
    ]);
    expect(line.miscValues).toEqual(['first', 'second']);

    const settings = new SettingsRegistry();
    expect(getCommandLineFromRegistry(settings)).toBeUndefined();
    storeCommandLineToRegistry(settings, parseCommandLine(['--old', '1', '2', '3', '4']));
    storeCommandLineToRegistry(settings, line);
    expect(getCommandLineFromRegistry(settings)).toEqual(line);
    expect(settings.getString('/O3DE/Runtime/CommandLine/Switches/tags/1')).toBe('b');
  });
});
