import { basename } from 'node:path';
import { mergeStartupFolders, SettingsRegistry, Specializations } from 'heddle/settings';
import { describe, expect, it } from 'vitest';
import { codeOf } from '../support/errors.js';
import { folderWith } from '../support/folders.js';

const quiet = () => new SettingsRegistry({ onWarning: () => {} });

describe('folders', () => {
  const folderOf = (names) =>
    folderWith(Object.fromEntries(names.map((name) => [name, name.endsWith('patch') ? [] : { last: name }])));
  const orderOf = (names, tags, platform) => {
    const folder = folderOf(names);
    return quiet()
      .mergeSettingsFolder(folder, tags, platform)
      .merged.map((path) => path.slice(folder.length + 1));
  };

  it.each([
    [['game', 'game_launcher'], 2],
    [['GAME_launcher', 'x', 'Game'], 2],
    [['game'], 1],
    [['game_launcher'], 1],
    [[], 1],
  ])('merges a file only if the list %j has all its tags', (tags, count) => {
    const names = ['deps.setreg', 'deps.game.game_launcher.setreg'];
    expect(orderOf(names, tags)).toEqual(names.slice(0, count));
  });

  it('orders by name, number of tags, place of the tags and platform, and reads nothing else', () => {
    const order = [
      'a.setreg',
      'Platform/Linux/a.setreg',
      'a.z.setregpatch',
      'a.folder.setreg',
      'a.folder.z.setreg',
      'B.setreg',
      'c.setreg',
    ];
    const ignored = ['a.other.setreg', 'a.json', 'a.setreg.bak', 'sub/a.setreg', 'Platform/Mac/a.setreg', '._a.setreg'];
    expect(orderOf([...ignored, ...order.toReversed()], ['z', 'folder'], 'Linux')).toEqual(order);
    expect(orderOf([], [])).toEqual([]);
  });

  it('merges nothing when two files have no order', () => {
    const settings = quiet();
    const folder = folderOf(['a.setreg', 'b.x.y.setreg', 'b.y.x.setreg']);
    expect(() => settings.mergeSettingsFolder(folder, ['x', 'y'])).toThrow(/have no order/);
    expect(settings.getObject('')).toEqual({});
  });

  it('goes on after a bad file, with events for each', () => {
    const folder = folderWith({ 'a.setreg': { a: 1 }, 'b.setreg': '{', 'c.setreg': { c: 1 } });
    const events = [];
    const settings = new SettingsRegistry({ onWarning: () => events.push('warning') });
    settings.registerPreMergeEvent(({ file, anchor }) => events.push(`pre ${basename(file)[0]} ${anchor}`));
    settings.registerPostMergeEvent(({ file, anchor }) => events.push(`post ${basename(file)[0]} ${anchor}`));
    settings.registerNotifier(({ file, path }) => events.push(`set ${basename(file)[0]} ${path}`));
    expect(settings.mergeSettingsFolder(folder, [], undefined, '/x').errors).toHaveLength(1);
    expect(settings.getObject('/x')).toEqual({ a: 1, c: 1 });
    expect(events.join()).toBe('pre a /x,set a /x,post a /x,pre b /x,post b /x,warning,pre c /x,set c /x,post c /x');
  });

  it('holds at most 15 tags', () => {
    const tags = new Specializations([...'abcdefghijklmno']);
    expect([tags.contains('O'), tags.contains('p'), codeOf(() => tags.append('p'))]).toEqual([
      true,
      false,
      'limit-exceeded',
    ]);
  });

  it("starts up with the engine's, the gems', the project's and the user's folders, in that order", () => {
    const order = ['engine', 'gem', 'project', 'home', 'project/user'].map((name) => `${name}/Registry/a.setreg`);
    const root = folderOf(order);
    const folders = {
      engine: `${root}/engine`,
      gems: [`${root}/gem`, `${root}/bare`],
      project: `${root}/project`,
      user: `${root}/home`,
    };
    expect(mergeStartupFolders(quiet(), folders).merged).toEqual(order.map((name) => `${root}/${name}`));
  });
});
