import { launchChromium, openPage, serveFolder } from '../../tests/support/chromium.js';
import { bundleName, cacheOf } from '../bundle.js';
import type { Samples, Setup } from '../trial.js';

/**
 * Calls an export of a bundle in a cross-origin isolated page of a new browser, so that no row inherits another's
 * garbage or crash. `use` gets the answer before the browser is closed. The signal closes it early.
 */
export async function callInChromium<Answer, Outcome>(
  { module, name, argument }: { module: string; name: string; argument: unknown },
  signal: AbortSignal,
  use: (answer: Answer) => Outcome,
): Promise<Outcome> {
  const [browser, server] = await Promise.all([launchChromium(), serveFolder(cacheOf('chromium'))]);
  try {
    signal.throwIfAborted();
    const aborted = new Promise<never>((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
    // As text, since Playwright is slow to pass long arrays.
    const call = `import('./${bundleName(module)}').then((it) => it.${name}(${JSON.stringify(argument)})).then(JSON.stringify)`;
    const answer = openPage(browser, server.url).then(({ page }) => page.evaluate<string>(call));
    return use(JSON.parse(await Promise.race([answer, aborted])));
  } finally {
    server.close();
    await browser.close();
  }
}

export function runInChromium(setup: Setup, signal: AbortSignal): Promise<Samples> {
  return callInChromium({ module: setup.module, name: 'run', argument: setup }, signal, (samples: Samples) => samples);
}
