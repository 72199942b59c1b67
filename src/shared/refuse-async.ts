import { fail } from './errors.js';

/** Throws if the caller's function, which `what` names, returned a promise: its work would come too late. */
export function refuseAsync(result: unknown, what: string, id?: string): void {
  if (!(result instanceof Promise)) return;
  result.catch(() => {});
  const subject = id === undefined ? what : `${what} "${id}"`;
  fail('invalid-operation', `${subject} cannot be async; await what it needs before the frame`);
}
