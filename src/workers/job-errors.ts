import { type ErrorCode, HeddleError, messageOf } from '../shared/errors.js';
import type { JobRequest } from './task-runner.js';

/** An error as plain data. Posting an `Error` itself would drop its `code`. */
export interface PortableError {
  name: string;
  message: string;
  stack?: string;
  code?: string | number;
  cause?: PortableError | { value: unknown };
}

const MAX_CAUSES = 8;

export function toPortable(thrown: unknown, depth = 0): PortableError {
  if (!(thrown instanceof Error)) return { name: 'Error', message: messageOf(thrown) };
  const { name, message, stack, code, cause } = thrown as Error & { code?: unknown };
  const portable: PortableError = { name, message, stack };
  if (typeof code === 'string' || typeof code === 'number') portable.code = code;
  if (cause !== undefined && depth < MAX_CAUSES) {
    portable.cause = cause instanceof Error ? toPortable(cause, depth + 1) : { value: cloneOrText(cause) };
  }
  return portable;
}

function cloneOrText(value: unknown): unknown {
  try {
    return structuredClone(value);
  } catch {
    return messageOf(value);
  }
}

export function fromPortable({ message, cause, ...fields }: PortableError): Error {
  const options = cause && { cause: 'value' in cause ? cause.value : fromPortable(cause) };
  return Object.assign(new Error(message, options), fields);
}

export function describeRequest({ job, label }: JobRequest): string {
  return label ? `${label}: job "${job.id}"` : `job "${job.id}"`;
}

/** The error for a job that threw. What it threw is the `cause`, and one of our own errors keeps its code. */
export function jobError(request: JobRequest, thrown: unknown): HeddleError {
  const isOurs = thrown instanceof Error && thrown.name === 'HeddleError';
  const code: ErrorCode = isOurs ? (thrown as HeddleError).code : 'job-failed';
  return new HeddleError(code, `${describeRequest(request)} failed: ${messageOf(thrown)}`, { cause: thrown });
}

/** The error for the task of a worker that died or was given up on. A cause of our own keeps its code. */
export function lostJobError(requests: readonly JobRequest[], thread: number, cause: unknown): HeddleError {
  const message = `${requests.map(describeRequest).join(', ')} did not finish on worker ${thread}: ${messageOf(cause)}`;
  return new HeddleError(cause instanceof HeddleError ? cause.code : 'worker-failed', message, { cause });
}
