// Sums up vitest's JSON reports of the same tests. A test counts once, and has passed only if it failed in no run.
import { readFileSync } from 'node:fs';

const [passed, failed] = [new Set(), new Set()];
for (const path of process.argv.slice(2)) {
  for (const { name, status, assertionResults: tests } of JSON.parse(readFileSync(path, 'utf8')).testResults) {
    for (const [index, test] of tests.entries()) ({ passed, failed })[test.status]?.add(`${name} ${index}`);
    // A file that does not load, or whose hook throws, has no failed test to show for it.
    if (status === 'failed' && !tests.some((test) => test.status === 'failed')) failed.add(name);
  }
}
for (const test of failed) passed.delete(test);
console.log(`${passed.size} passed, ${failed.size} failed`);
