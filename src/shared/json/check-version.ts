import { checkVersion } from '../versions.js';
import type { JsonDocument } from './parse-json.js';

export interface VersionField {
  /** Default `'version'`. */
  key?: string;
  /** A file without the field is then of version 1. */
  isOptional?: boolean;
}

/** Call it before any other check, since a newer file may have fields that this release does not know. */
export function checkFileVersion(
  document: JsonDocument,
  newest: number,
  { key = 'version', isOptional }: VersionField = {},
): void {
  const found = (document.value as Record<string, unknown> | null)?.[key];
  if (found === newest || (found === undefined && isOptional)) return;
  checkVersion(`${document.locate([key])}: the file`, found, newest);
}
