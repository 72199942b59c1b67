import { fail } from '../shared/errors.js';

const refuse = (path: string): never =>
  fail('unsupported', `a page cannot read ${path} as a file; fetch it, and give its text to mergeSettings`);

export const readSettingsFile = refuse;
export const listFiles = refuse;

export function writeTextFile(path: string): never {
  return fail('unsupported', `a page cannot write ${path}; pass a "write" function`);
}
