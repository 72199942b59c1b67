/** The error that `action` throws or rejects with. Fails the test if there is none. */
export async function failure(action) {
  try {
    await (typeof action === 'function' ? action() : action);
  } catch (error) {
    return error;
  }
  throw new Error('expected a failure, but there was none');
}

/** The code of the error that `action` throws, or undefined if it throws none. */
export function codeOf(action) {
  try {
    action();
  } catch (error) {
    return error.code ?? error;
  }
}
