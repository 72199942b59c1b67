import { HeddleError } from '../../../shared/errors.js';

const MAX_LISTED = 32;

/** Errors that `gather` made, with the ones that they stand for. */
const partsOf = (error: unknown): unknown[] =>
  error instanceof HeddleError && error.cause instanceof AggregateError ? error.cause.errors : [error];

/** As `Promise.all`, but waits for every one, and fails with all their faults in one message. */
export async function gather<const Tasks extends readonly unknown[]>(
  tasks: Tasks,
): Promise<{ -readonly [Index in keyof Tasks]: Awaited<Tasks[Index]> }> {
  const results = await Promise.allSettled(tasks);
  const errors = results.flatMap((result) => (result.status === 'rejected' ? partsOf(result.reason) : []));
  if (errors.length === 0) return Promise.all(tasks);

  const overriding = errors.find((error) => !(error instanceof HeddleError) || error.code === 'aborted');
  if (overriding) throw overriding;
  const faults = [...new Map((errors as HeddleError[]).map((error) => [error.message, error])).values()];
  if (faults.length === 1) throw faults[0];
  const messages = faults.slice(0, MAX_LISTED).map(({ message }) => message);
  if (faults.length > MAX_LISTED) messages.push(`and ${faults.length - MAX_LISTED} more`);
  throw new HeddleError(faults[0].code, messages.join(' | '), { cause: new AggregateError(faults) });
}

/** Runs `action`, and puts a place in a file before the message of whatever it refuses. */
export function at<Result>(place: () => string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    // A shader's error has its own place.
    if (!(error instanceof HeddleError) || error.code === 'shader-error') throw error;
    const code = error.code === 'invalid-argument' ? 'invalid-file' : error.code;
    throw new HeddleError(code, `${place()}: ${error.message}`, { cause: error });
  }
}
