/** What kind of failure a {@link HeddleError} is. `docs/errors.md` says when each is raised. */
export type ErrorCode =
  | 'invalid-argument'
  | 'invalid-operation'
  | 'out-of-memory'
  | 'limit-exceeded'
  | 'unsupported'
  | 'disposed'
  | 'stale-handle'
  | 'timeout'
  | 'aborted'
  | 'not-found'
  | 'invalid-file'
  | 'access-denied'
  | 'io-error'
  | 'missing-dependency'
  | 'no-gpu'
  | 'gpu-error'
  | 'device-lost'
  | 'shader-error'
  | 'invalid-job-data'
  | 'job-failed'
  | 'worker-failed';

/** Every failure that Heddle reports. The message names what was wrong and where. Any thread. */
export class HeddleError extends Error {
  override readonly name = 'HeddleError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Throws a {@link HeddleError}. An expression, so that it can follow `??`. */
export function fail(code: ErrorCode, message: string, cause?: unknown): never {
  throw new HeddleError(code, message, cause === undefined ? undefined : { cause });
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  try {
    return String(thrown instanceof Error ? thrown.message : thrown);
  } catch {
    return 'a value that cannot be put into words';
  }
}

/** Receives a problem that does not stop the work. */
export type WarningHandler = (message: string) => void;

/** Where warnings go unless an `onWarning` option says otherwise. */
export const warnOnConsole: WarningHandler = (message) => console.warn(`heddle: ${message}`);
