import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { fail, type WarningHandler } from '../../shared/errors.js';
import { catalogFileOf, isContained } from '../catalog.js';
import { type CacheLock, lockCache } from './cache-lock.js';
import { FileHashes, hashOf } from './file-hashes.js';
import { isBelow } from './paths.js';
import { type JobRecord, readState, type SourceRecord, STATE_VERSION, type State } from './records.js';
import { catalogsOf } from './write-catalog.js';

/** Marks a folder as ours, since mending a cache deletes what does not belong in it. */
export const MARKER = '.heddle-cache';

/**
 * A cache, for the length of one build. Every file enters by a rename. The `.work` folder exists from the first change
 * until the state is saved, so finding it means that a build was killed, and that files may lie about unrecorded.
 */
export class Cache {
  readonly sources: Map<string, SourceRecord>;
  readonly hashes: FileHashes;
  /** Whether the records differ from the saved ones. */
  hasChanged = false;
  private readonly work: string;
  private catalogs: Map<string, string>;
  private owners: Map<string, { source: string; job: JobRecord }> | undefined;

  static async open(folder: string, onWarning: WarningHandler, checkWanted: () => void): Promise<Cache> {
    mkdirSync(folder, { recursive: true });
    const names = readdirSync(folder);
    if (!names.includes(MARKER)) {
      if (names.some((name) => !name.startsWith('.') || name === '.work' || name === '.lock')) {
        fail('invalid-argument', `${folder} holds other files, so it cannot be the cache; give an empty or new folder`);
      }
      writeFileSync(join(folder, MARKER), '');
    }
    const lock = await lockCache(join(folder, '.lock'), onWarning, checkWanted);
    try {
      return new Cache(realpathSync(folder), lock);
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  private constructor(
    readonly folder: string,
    readonly lock: CacheLock,
  ) {
    const state = readState(join(folder, 'state.json'));
    this.work = join(folder, '.work');
    this.catalogs = new Map(state?.catalogs);
    this.sources = new Map(state?.sources.map((source) => [source.path, source]));
    this.hashes = new FileHashes(new Map(state?.stamps), lock.beat);
    if (!state || existsSync(this.work)) this.mend();
  }

  pathOf(platform: string, product: string): string {
    return `${this.folder}${sep}${platform}${sep}${product}`;
  }

  /** Whether the job's products are there as it made them. */
  holds({ platform, products }: JobRecord): boolean {
    return products.every(({ path, hash }) => this.hashes.of(this.pathOf(platform, path)) === hash);
  }

  /** An empty folder on the cache's own disk. A thread that was given up on may still write to an earlier one. */
  createTemporaryFolder(name: string): string {
    const path = join(this.work, `${process.pid}-${name}`);
    mkdirSync(path, { recursive: true });
    return path;
  }

  /** Moves a job's products in, in place of those of `old`. If they cannot all go in, none does. */
  install(source: SourceRecord, job: JobRecord, from: string, old?: JobRecord): void {
    const owners = this.ownersByPath();
    const siblings = source.results.filter((other) => other !== old && other.platform === job.platform);
    for (const { path, subId } of job.products) {
      const owner = owners.get(keyOf(job, path));
      if (owner && owner.job !== old) fail('invalid-file', `its product "${path}" is also one of ${owner.source}`);
      const twin = siblings.flatMap(({ products }) => products).find((product) => product.subId === subId);
      if (twin) fail('invalid-file', `its product "${path}" has the sub id ${subId}, as "${twin.path}" does`);
      this.prepare(this.pathOf(job.platform, path));
    }
    const kept = new Set(job.products.map(({ path }) => path));
    if (old) this.remove(source, old, kept);
    for (const { path, hash } of job.products) {
      const target = this.pathOf(job.platform, path);
      mkdirSync(dirname(target), { recursive: true });
      renameSync(join(from, path), target);
      this.hashes.set(target, hash);
      owners.set(keyOf(job, path), { source: source.path, job });
    }
    source.results.push(job);
    this.hasChanged = true;
  }

  /** Deletes a job's record, and its products but for those `kept`. */
  remove(source: SourceRecord, job: JobRecord, kept?: ReadonlySet<string>): void {
    source.results = source.results.filter((other) => other !== job);
    this.hasChanged = true;
    for (const { path } of job.products) {
      this.owners?.delete(keyOf(job, path));
      if (kept?.has(path) || !isContained(`${job.platform}/${path}`)) continue;
      const file = this.pathOf(job.platform, path);
      try {
        if (!isBelow(realpathSync(dirname(file)), this.folder)) continue;
        rmSync(file, { force: true });
        for (let parent = dirname(file); parent !== this.folder; parent = dirname(parent)) rmdirSync(parent);
      } catch {
        // It was gone already, or its folder holds other products.
      }
    }
  }

  /** Writes the catalogs and the state, if they have changed. */
  save(platforms: readonly string[], types: Record<string, string>, onWarning: WarningHandler): void {
    const fileOf = (platform: string): string => join(this.folder, catalogFileOf(platform));
    const all = [...new Set([...this.catalogs.keys(), ...platforms])];
    if (this.hasChanged || all.some((platform) => this.hashes.of(fileOf(platform)) !== this.catalogs.get(platform))) {
      for (const catalog of catalogsOf([...this.sources.values()], all, types, onWarning)) {
        const text = JSON.stringify(catalog);
        const hash = hashOf(text);
        this.write(fileOf(catalog.platform), text);
        this.catalogs.set(catalog.platform, hash);
        this.hashes.set(fileOf(catalog.platform), hash);
      }
    }
    if (this.hashes.hasChanged) {
      const [catalogs, stamps, sources] = [[...this.catalogs], [...this.hashes.stamps], [...this.sources.values()]];
      const state: State = { version: STATE_VERSION, catalogs, stamps, sources };
      this.write(join(this.folder, 'state.json'), JSON.stringify(state));
    }
    this.hasChanged = this.hashes.hasChanged = false;
  }

  /** For after the last `save`. */
  clearWork(): void {
    rmSync(this.work, { recursive: true, force: true, maxRetries: 3 });
  }

  private write(path: string, text: string): void {
    const draft = join(this.createTemporaryFolder('draft'), 'file');
    writeFileSync(draft, text);
    renameSync(draft, path);
  }

  /** Fails unless a file can be put at `target`, inside the cache. */
  private prepare(target: string, isFolder = false): void {
    if (target.length <= this.folder.length) return;
    this.prepare(dirname(target), true);
    const status = lstatSync(target, { throwIfNoEntry: false });
    if (status && status.isDirectory() !== isFolder)
      fail('io-error', `its product cannot enter the cache, since ${target} is in the way`);
  }

  private ownersByPath(): Map<string, { source: string; job: JobRecord }> {
    this.owners ??= new Map(
      [...this.sources.values()].flatMap(({ path: source, results }) =>
        results.flatMap((job) => job.products.map(({ path }) => [keyOf(job, path), { source, job }] as const)),
      ),
    );
    return this.owners;
  }

  /** Deletes the files in the platforms' folders that no record accounts for. */
  private mend(): void {
    const owners = this.ownersByPath();
    const sweep = (relative: string): void => {
      for (const entry of readdirSync(join(this.folder, relative), { withFileTypes: true })) {
        const path = `${relative}/${entry.name}`;
        if (entry.isDirectory()) sweep(path);
        else if (!owners.has(path.toLowerCase())) rmSync(join(this.folder, path));
      }
      if (readdirSync(join(this.folder, relative)).length === 0) rmdirSync(join(this.folder, relative));
    };
    for (const entry of readdirSync(this.folder, { withFileTypes: true })) {
      // A platform has its catalog before it has any product, so any other folder is not ours.
      if (entry.isDirectory() && existsSync(join(this.folder, catalogFileOf(entry.name)))) sweep(entry.name);
    }
    this.clearWork();
    this.hasChanged = true;
  }
}

/** Paths that differ only in case are one file on many disks. */
const keyOf = ({ platform }: JobRecord, path: string): string => `${platform}/${path}`.toLowerCase();
