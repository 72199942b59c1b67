import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { fail, messageOf } from '../../shared/errors.js';
import { checkFileVersion } from '../../shared/json/check-version.js';
import type { AssetBuilder, SourceRequest } from '../builder.js';
import type { Build } from './build.js';
import type { SourceRecord } from './records.js';
import type { ScannedFile } from './scan.js';

/** A file that some builder wants, as one build sees it. */
export interface Source extends ScannedFile {
  record: SourceRecord;
  builders: AssetBuilder[];
  metadata: Record<string, unknown>;
  /** Of its bytes and its metadata's. */
  hash: string;
  /** The builders that have no jobs for it because they failed to make them. Their products stay. */
  failedBuilders?: Set<string>;
}

const METADATA_VERSION = 1;
const NAMESPACE = Buffer.from('5b0f3c7e8d214a96b7e4c1a92f60d358', 'hex');

/** A version 5 UUID, so that every machine gives a source the same one. */
function uuidOf(path: string): string {
  const bytes = createHash('sha1').update(NAMESPACE).update(path.normalize()).digest();
  bytes[6] = (bytes[6] & 0x0f) | 0x50;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return bytes.toString('hex', 0, 16).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

async function readMetadata({ path, fullPath }: ScannedFile): Promise<Record<string, unknown>> {
  const { parseJson } = await import('../../shared/json/parse-json.js');
  const document = parseJson(readFileSync(fullPath), path, { uniqueKeys: true });
  const metadata = document.value as Record<string, unknown>;
  if (typeof metadata !== 'object' || !metadata || Array.isArray(metadata)) document.fail([], 'expected an object');
  checkFileVersion(document, METADATA_VERSION, { isOptional: true });
  if (metadata.uuid !== undefined && !/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(String(metadata.uuid))) {
    document.fail(['uuid'], 'expected a UUID');
  }
  return metadata;
}

export function requestFor(source: Source, scanFolders: readonly string[]): SourceRequest {
  const { path: sourceFile, folder: watchFolder, fullPath, metadata, record } = source;
  return { sourceFile, watchFolder, fullPath, sourceFileUUID: record.uuid, scanFolders, metadata };
}

/** The scanned files that builders want, each with its record in the cache. */
export async function findSources(build: Build, files: ReadonlyMap<string, ScannedFile>): Promise<Map<string, Source>> {
  const { cache, settings } = build;
  const sources = new Map<string, Source>();
  const pathsByUuid = new Map<string, string>();
  for (const file of files.values()) {
    const { path, folder, fullPath } = file;
    const builders = path.endsWith(settings.metadataExtension) ? [] : build.buildersFor(path);
    if (builders.length === 0) continue;
    const record = cache.sources.get(path) ?? { path, uuid: uuidOf(path), analyses: [], results: [] };
    const source: Source = { path, folder, fullPath, record, builders, metadata: {}, hash: cache.hashes.of(fullPath) };
    cache.sources.set(path, record);
    sources.set(path, source);
    try {
      const beside = files.get(path + settings.metadataExtension);
      if (beside?.folder === folder) {
        source.hash += cache.hashes.of(beside.fullPath);
        source.metadata = await readMetadata(beside);
      }
      const pinned = (source.metadata.uuid as string | undefined)?.toLowerCase();
      const uuid = pinned ?? (record.isPinned ? uuidOf(path) : record.uuid);
      if (pathsByUuid.has(uuid)) fail('invalid-file', `its UUID is also that of ${pathsByUuid.get(uuid)}`);
      pathsByUuid.set(uuid, path);
      record.uuid = uuid;
      record.isPinned = pinned ? true : undefined;
    } catch (error) {
      source.failedBuilders = new Set(builders.map(({ id }) => id));
      build.fail(`source ${path}`, { source: path, result: 'failed', message: messageOf(error) });
    }
  }
  return sources;
}
