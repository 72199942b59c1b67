import { HeddleError, messageOf } from '../../shared/errors.js';

/** What was thrown while working on a scope, as an error that names it. One of our own keeps its code. */
export function scopeError(scopeId: string, thrown: unknown): HeddleError {
  const name = `scope "${scopeId}"`;
  if (!(thrown instanceof HeddleError)) {
    return new HeddleError('job-failed', `${name} failed: ${messageOf(thrown)}`, { cause: thrown });
  }
  if (thrown.message.includes(name)) return thrown;
  return new HeddleError(thrown.code, `${name}: ${thrown.message}`, { cause: thrown });
}
