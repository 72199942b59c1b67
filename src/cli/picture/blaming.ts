import { fail, HeddleError, messageOf } from '../../shared/errors.js';

/** Runs an action whose failure is a flag's fault. */
export async function blaming<T>(flag: string, action: () => T): Promise<T> {
  try {
    return await action();
  } catch (error) {
    return fail(error instanceof HeddleError ? error.code : 'invalid-argument', `${flag}: ${messageOf(error)}`, error);
  }
}
