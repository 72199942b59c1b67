import { HeddleError, messageOf } from '../shared/errors.js';

/** The error again, with a place before its message. */
export function placed(place: string, error: unknown): HeddleError {
  const code = error instanceof HeddleError ? error.code : 'invalid-operation';
  return new HeddleError(code, `${place}: ${messageOf(error)}`, { cause: error });
}

/** Runs `action`, and puts a place before the message of whatever it throws. */
export function within<Result>(place: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw placed(place, error);
  }
}
