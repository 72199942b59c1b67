import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The path of a file that the first release wrote or read. */
export const frozen = (path = ''): string => join(fileURLToPath(new URL('first-release', import.meta.url)), path);

export const frozenJson = (path: string) => JSON.parse(readFileSync(frozen(path), 'utf8'));
