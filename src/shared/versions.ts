import { fail } from './errors.js';

/** Refuses a stored format's version unless it is from 1 to `newest`. `name` begins the message. */
export function checkVersion(name: string, found: unknown, newest: number): void {
  if (typeof found !== 'number' || !Number.isInteger(found) || found < 1) {
    const what = found === undefined ? 'has no version' : `has the version ${JSON.stringify(found).slice(0, 40)}`;
    fail('invalid-file', `${name} ${what}, where it needs a whole number such as ${newest}`);
  }
  if (found > newest) {
    fail('unsupported', `${name} is of version ${found}, and this Heddle reads up to version ${newest}; update Heddle`);
  }
}
