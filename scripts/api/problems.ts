// The rules that every export keeps.
import { readFileSync } from 'node:fs';
import type { ExtractorMessage } from '@microsoft/api-extractor';
import type { Item, Model } from './extract.js';

export interface Problem {
  /** The built declarations that it is in. */
  file: string;
  text: string;
}

const THREAD_SENTENCES = ['Main thread only.', 'Any thread.', 'Workers only.'];

function checkComment(overloads: Item[]): string | undefined {
  const words = overloads
    .map(({ docComment }) => docComment.replace(/[\s*/]+/g, ' '))
    .join('')
    .trim();
  if (words === '') return 'has no TSDoc';
  const runs = overloads.some(({ kind }) => ['Function', 'Class', 'Variable'].includes(kind));
  if (runs && !THREAD_SENTENCES.some((sentence) => words.includes(sentence)))
    return `does not say one of: ${THREAD_SENTENCES.join(' / ')}`;
}

function checkExports(items: Item[]): Problem[] {
  return items.flatMap(({ name, fileUrlPath }) => {
    const fault = checkComment(items.filter((item) => item.name === name));
    return fault ? [{ file: fileUrlPath, text: `${name} ${fault}` }] : [];
  });
}

function explain({ messageId, text, sourceFilePath: file, sourceFileLine = 1 }: ExtractorMessage): Problem[] {
  if (!file) return [];
  const line = (): string => readFileSync(file, 'utf8').split('\n')[sourceFileLine - 1].trim().slice(0, 80);
  if (messageId === 'ae-forgotten-export')
    return [{ file, text: `${/"(.*?)"/.exec(text)?.[1]} is mentioned, but no entry point exports it: ${line()}` }];
  if (messageId.startsWith('tsdoc-'))
    return [{ file, text: `malformed TSDoc (code goes in backticks, an example in a fence): ${line()}` }];
  return ['ae-unresolved-link', 'ae-setter-with-docs'].includes(messageId) ? [{ file, text }] : [];
}

export function findProblems(model: Model): Problem[] {
  return [...checkExports(model.items), ...model.messages.flatMap(explain)];
}
