import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The path of a public test file, in the `shared` folder beside the checkout. */
export const sharedPath = (path) => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));

/** For `describe.skipIf`: true where the public test files are absent. */
export const lacksSharedFiles = !existsSync(sharedPath('data'));

if (lacksSharedFiles) console.warn('Skipping the tests that need the public test files: ../shared is absent.');
