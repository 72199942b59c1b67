import { checkFileVersion } from '../../../shared/json/check-version.js';
import type { JsonDocument } from '../../../shared/json/parse-json.js';

/** Of the material, shader and pass formats. */
const FORMAT_VERSION = 1;

/** Call it before any other check. O3DE's material and shader files have no such field, and count as version 1. */
export function checkFormatVersion(file: JsonDocument, key: 'formatVersion' | 'FormatVersion' | 'Version'): void {
  checkFileVersion(file, FORMAT_VERSION, { key, isOptional: true });
}
