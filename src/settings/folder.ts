import { listFiles } from '#host/settings/files';
import { fail } from '../shared/errors.js';

const MAX_TAGS = 15;

/** The tags that choose among a folder's files, in order and without regard to case. Any thread. */
export class Specializations implements Iterable<string> {
  private readonly tags: string[] = [];

  constructor(tags: Iterable<string> = []) {
    if (typeof tags === 'string') fail('invalid-argument', `expected a list of tags, as in ["${tags}"]`);
    for (const tag of tags) this.append(tag);
  }

  /** Adds a tag at the end, unless it is there already. */
  append(tag: string): void {
    if (typeof tag !== 'string' || !/^[^.]+$/.test(tag))
      fail('invalid-argument', `"${tag}" is not a tag: a name without dots`);
    if (this.contains(tag)) return;
    if (this.tags.length === MAX_TAGS)
      fail('limit-exceeded', `cannot add "${tag}": there may be at most ${MAX_TAGS} tags`);
    this.tags.push(tag.toLowerCase());
  }

  contains(tag: string): boolean {
    return this.tags.includes(tag.toLowerCase());
  }

  [Symbol.iterator](): Iterator<string> {
    return this.tags.values();
  }
}

interface Candidate {
  path: string;
  name: string;
  /** The places of its tags in the list, ascending. */
  ranks: number[];
  isForPlatform: boolean;
}

const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

function compare(a: Candidate, b: Candidate): number {
  return (
    compareText(a.name.toLowerCase(), b.name.toLowerCase()) ||
    compareText(a.name, b.name) ||
    a.ranks.length - b.ranks.length ||
    a.ranks.map((rank, index) => rank - b.ranks[index]).find(Boolean) ||
    Number(a.isForPlatform) - Number(b.isForPlatform)
  );
}

/** The settings files of a folder that the tags and the platform choose, in the order of merging. */
export function selectFiles(folder: string, tags: Iterable<string>, platform?: string): string[] {
  if (typeof folder !== 'string' || folder === '') fail('invalid-argument', 'the path of a settings folder is empty');
  if (platform && /[/\\]|^\.\.?$/.test(platform)) fail('invalid-argument', `"${platform}" is not a platform's name`);
  const list = [...new Specializations(tags)];
  const candidates: Candidate[] = [];
  const collect = (parent: string, files: string[], isForPlatform: boolean): void => {
    for (const file of files) {
      const [name, ...parts] = file.split('.');
      if (name === '' || !/^setreg(patch)?$/i.test(parts.pop() ?? '')) continue;
      const ranks = parts.map((tag) => list.indexOf(tag.toLowerCase())).sort((a, b) => a - b);
      if (!ranks.includes(-1)) candidates.push({ path: `${parent}/${file}`, name, ranks, isForPlatform });
    }
  };
  const common = folder.replace(/[/\\]+$/, '');
  collect(common, listFiles(folder) ?? fail('not-found', `cannot read ${folder}: there is no such folder`), false);
  if (platform) collect(`${common}/Platform/${platform}`, listFiles(`${common}/Platform/${platform}`) ?? [], true);

  return candidates.sort(compare).map((candidate, index) => {
    const before = candidates[index - 1];
    if (before && compare(before, candidate) === 0) {
      fail('invalid-file', `${before.path} and ${candidate.path} have no order between them; rename one`);
    }
    return candidate.path;
  });
}
