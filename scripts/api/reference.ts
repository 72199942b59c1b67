// Writes the API reference, as Markdown, into reference/.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ENTRY_POINTS, root } from './entry-points.js';
import { extractModel, SCRATCH } from './extract.js';

// API Documenter knows one entry point a package. So it gets them as one, and each export says where it is from.
const { json, items } = extractModel();
const entries = ENTRY_POINTS.map((entry) => ({ name: entry.name, items: extractModel(entry).items }));
for (const item of items) {
  const homes = entries.filter(({ items }) => items.some(({ name }) => name === item.name));
  const sentence = `From ${homes.map(({ name }) => `\`${name}\``).join(' or ')}.`;
  item.docComment = `/** ${sentence}${item.docComment.slice('/**'.length) || ' */'}`;
}
writeFileSync(join(SCRATCH, 'heddle.api.json'), JSON.stringify(json));

const documenter = join(root, 'node_modules/@microsoft/api-documenter/bin/api-documenter');
const printed = execFileSync(process.execPath, [documenter, 'markdown', '-i', SCRATCH, '-o', join(root, 'reference')], {
  encoding: 'utf8',
});
for (const line of printed.split('\n')) if (/warning/i.test(line)) console.warn(line);
console.log(`${new Set(items.map(({ name }) => name)).size} exports; start at reference/heddle.md`);
