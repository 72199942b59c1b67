import { globalSettings, SettingsRegistry } from 'heddle/settings';
import { describe, expect, it } from 'vitest';
import { codeOf } from '../support/errors.js';

const COMMANDS = '/Amazon/AzCore/Runtime/ConsoleCommands';

function registryWith(text = '{}') {
  const warnings = [];
  const settings = new SettingsRegistry({ onWarning: (message) => warnings.push(message) });
  settings.mergeSettings(text);
  const heard = [];
  settings.registerNotifier(({ path, type }) => heard.push(`${path} ${type}`));
  return { settings, warnings, heard };
}

describe('values', () => {
  it('follows the steps of a script on one new registry', () => {
    const { settings } = registryWith('{"T":{"b":false,"i":17,"f":32.0,"s":"Hi"}}');
    const read = () => [
      settings.getBool('/T/b'),
      settings.getInt('/T/i'),
      settings.getFloat('/T/f'),
      settings.getString('/T/s'),
    ];
    expect(read()).toEqual([false, 17, 32, 'Hi']);
    settings.setBool('/T/b', true);
    settings.setInt('/T/i', 22);
    settings.setFloat('/T/f', 16);
    settings.setString('/T/s', 'Bye');
    expect(read()).toEqual([true, 22, 16, 'Bye']);
    expect([settings.removeKey('/T/s'), settings.getString('/T/s'), settings.removeKey('/T/s')]).toEqual([
      true,
      undefined,
      false,
    ]);

    const adds = { '/T': {}, '/A': [], '/A/0': { n: 3 }, '/A/1': { n: -55 } };
    settings.mergeSettings(
      JSON.stringify(Object.entries(adds).map(([path, value]) => ({ op: 'add', path, value }))),
      'json-patch',
    );
    expect([settings.dumpSettings('/T'), settings.getInt('/A/1/n')]).toEqual(['{}', -55]);
  });

  it('gives nothing for a value of another type', () => {
    const { settings } = registryWith('{"i":17,"f":32.0,"e":1e2,"n":-1,"s":"true","a":[],"b":true}');
    settings.setObject('/z', null);
    const misses = [
      settings.getFloat('/i'),
      settings.getInt('/f'),
      settings.getUInt('/n'),
      settings.getBool('/s'),
      settings.getString('/i'),
      settings.getInt('/x/y'),
      settings.dumpSettings('/x'),
    ];
    expect(misses).toEqual(Array(7).fill(undefined));
    expect(settings.getUInt('/i')).toBe(17);
    const types = ['/x', '/z', '/b', '/i', '/f', '/e', '/s', '/a', ''].map((pointer) => settings.getType(pointer));
    expect(types).toEqual(['none', 'null', 'boolean', 'integer', 'float', 'float', 'string', 'array', 'object']);
  });

  it('keeps 64-bit integers and whole floats through a dump and a merge', () => {
    const { settings } = registryWith('{"u":18446744073709551615,"i":-9223372036854775808,"f":32.0,"big":1e21}');
    const copy = registryWith(settings.dumpSettings()).settings;
    expect([copy.getBigInt('/u'), copy.getBigInt('/i')]).toEqual([2n ** 64n - 1n, -(2n ** 63n)]);
    expect([copy.getFloat('/f'), copy.getFloat('/big')]).toEqual([32, 1e21]);
    expect(() => copy.getInt('/u')).toThrow(/use getBigInt/);
  });

  it('makes missing parents, and an array for a numeric key', () => {
    const { settings } = registryWith('{"scalar":1,"map":{}}');
    settings.setUInt('/a/2/b~1c~0', 5);
    settings.setInt('/a/-', -1);
    settings.setBool('/scalar/x', true);
    settings.setBool('/map/7', true);
    expect(settings.getObject('')).toEqual({
      a: [null, null, { 'b/c~': 5 }, -1],
      scalar: { x: true },
      map: { 7: true },
    });
  });

  it('refuses bad pointers and values, and changes nothing', () => {
    const { settings, heard } = registryWith('{"list":[1]}');
    const cyclic = { self: {} };
    cyclic.self = cyclic;
    const codes = [
      () => settings.setInt('no-slash', 1),
      () => settings.setInt('/a~2', 1),
      () => settings.setInt('/a', 1.5),
      () => settings.setUInt('/a', -1),
      () => settings.setFloat('/a', Number.NaN),
      () => settings.setString('/a', 1),
      () => settings.setBool('', true),
      () => settings.setInt('/list/name', 1),
      () => settings.setObject('/a', { when: new Date() }),
      () => settings.setObject('/a', cyclic),
      () => settings.setInt('/new/4000000000', 1),
      () => settings.setInt('/a'.repeat(129), 1),
    ].map(codeOf);
    expect(codes).toEqual([...Array(9).fill('invalid-argument'), ...Array(3).fill('limit-exceeded')]);
    expect([settings.getObject(''), heard]).toEqual([{ list: [1] }, []]);
  });

  it('treats __proto__ and constructor as data', () => {
    const { settings } = registryWith('{"__proto__":{"merged":1}}');
    settings.setInt('/constructor/prototype/set', 2);
    settings.mergeSettings('[{"op":"add","path":"/__proto__/patched","value":3}]', 'json-patch');
    settings.setObject('/copy', settings.getObject(''));
    expect(JSON.stringify(settings.getObject('/copy'))).toBe(
      '{"__proto__":{"merged":1,"patched":3},"constructor":{"prototype":{"set":2}}}',
    );
    expect([{}.merged, {}.set, {}.patched, settings.getType('/toString')]).toEqual([
      undefined,
      undefined,
      undefined,
      'none',
    ]);
  });

  it('visits parents first, and can skip and stop', () => {
    const { settings } = registryWith('{"a":{"x":1},"b":[true],"c":2,"d":3}');
    const seen = [];
    settings.visit('', ({ path, value }) => {
      seen.push([path, value]);
      return { '/a': 'skip', '/c': 'stop' }[path];
    });
    expect(seen).toEqual([
      ['', undefined],
      ['/a', undefined],
      ['/b', undefined],
      ['/b/0', true],
      ['/c', 2],
    ]);
    expect(settings.visit('/missing', () => {})).toBe(false);
  });

  it('has one global registry, apart from the local ones', () => {
    globalSettings().setInt('/shared', 1);
    expect([globalSettings().getInt('/shared'), new SettingsRegistry().getInt('/shared')]).toEqual([1, undefined]);
  });
});

describe('notifiers', () => {
  it('hear each set and removal, and a merge once', () => {
    const { settings, heard } = registryWith();
    settings.setInt('/a', 1);
    settings.removeKey('/a');
    settings.removeKey('/a');
    settings.mergeSettings('{"x":1,"y":{"z":2}}', 'merge-patch', '/m');
    expect(heard).toEqual(['/a integer', '/a none', '/m object']);
  });

  it('hear each merged key when asked', () => {
    const { settings, heard } = registryWith('{"gone":1}');
    settings.notifyForMergeOperations = true;
    settings.mergeSettings('{"gone":null,"y":{"z":[2]}}');
    settings.mergeSettings('[{"op":"add","path":"/z/-","value":0.5}]', 'json-patch', '/y');
    expect(heard).toEqual(['/gone none', '/y object', '/y/z array', ' object', '/y/z/1 float', '/y object']);
  });

  it('hear of a change made inside one after the round, unless they have left', () => {
    const { settings } = registryWith();
    const order = [];
    settings.registerNotifier(({ path }) => {
      order.push(`first ${path}`);
      if (path === '/a') settings.setInt('/b', 1);
      else second.dispose();
    });
    const second = settings.registerNotifier(({ path }) => order.push(`second ${path}`));
    settings.setInt('/a', 1);
    expect(order).toEqual(['first /a', 'second /a', 'first /b']);
  });

  it('survive one that throws, and one that never stops', () => {
    const { settings, warnings } = registryWith();
    const thrower = settings.registerNotifier(() => JSON.parse('{'));
    settings.registerNotifier(() => {
      thrower.dispose();
      settings.setInt('/n', settings.getInt('/n') + 1);
    });
    settings.setInt('/n', 0);
    expect(warnings).toEqual([expect.stringMatching(/listener .* failed/), expect.stringMatching(/keep changing/)]);
  });

  it('run a console command when its key is set or merged, and only then', () => {
    const { settings, warnings } = registryWith();
    const runs = [];
    settings.registerCommand('load', (words) => runs.push(words));
    settings.setString(`${COMMANDS}/load`, 'level 2');
    settings.mergeSettings('{"other":1}');
    settings.mergeSettings('{"load":["a b",3]}', 'merge-patch', COMMANDS);
    settings.setObject(COMMANDS, { load: '' });
    settings.removeKey(`${COMMANDS}/load`);
    settings.setBool(`${COMMANDS}/unknown`, true);
    expect(runs).toEqual([['level', '2'], ['a b', '3'], []]);
    expect(warnings).toEqual([expect.stringMatching(/"unknown" did not run/)]);
  });
});
