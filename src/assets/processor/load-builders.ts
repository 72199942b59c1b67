import { fail, messageOf } from '../../shared/errors.js';
import { findTsx } from '../../workers/host-node.js';
import type { AssetBuilder } from '../builder.js';
import { BUILT_IN_BUILDERS } from '../builders/built-in.js';

let isTsxRegistered = false;

async function importModule(url: URL): Promise<{ default?: AssetBuilder | AssetBuilder[] }> {
  const tsx = !isTsxRegistered && /\.[cm]?ts$/.test(url.pathname) && findTsx(url);
  if (tsx) {
    isTsxRegistered = true;
    (await import(tsx)).register();
  }
  return import(url.href).catch((error) => {
    const remedy = error.code === 'ERR_UNKNOWN_FILE_EXTENSION' ? '; TypeScript needs tsx: npm install tsx' : '';
    const code = error.code === 'ERR_MODULE_NOT_FOUND' ? 'not-found' : 'invalid-file';
    return fail(code, `cannot load the builder ${url}: ${messageOf(error)}${remedy}`, error);
  });
}

function lackOf(builder: AssetBuilder | undefined): string | undefined {
  if (typeof builder?.id !== 'string' || typeof builder.name !== 'string') return 'an id and a name';
  if (!Number.isFinite(builder.version)) return 'a version, which is a number';
  const isPattern = (pattern: unknown): boolean => typeof pattern === 'string' || pattern instanceof RegExp;
  if (!Array.isArray(builder.patterns) || !builder.patterns.every(isPattern)) return 'a list of patterns';
  if (typeof builder.createJobs !== 'function' || typeof builder.processJob !== 'function') {
    return 'createJobs and processJob';
  }
}

/** The built-in builders and those of the modules, by id. A module may replace a built-in one by taking its id. */
export async function loadBuilders(modules: readonly string[]): Promise<Map<string, AssetBuilder>> {
  const builders = new Map(BUILT_IN_BUILDERS.map((builder) => [builder.id, builder]));
  const taken = new Set<string>();
  for (const url of modules) {
    for (const builder of [(await importModule(new URL(url))).default].flat() as AssetBuilder[]) {
      const lack = lackOf(builder);
      if (lack) fail('invalid-file', `the default export of ${url} is no builder: it needs ${lack}`);
      if (taken.has(builder.id)) fail('invalid-file', `${url}: the builder id "${builder.id}" is taken`);
      taken.add(builder.id);
      builders.set(builder.id, builder);
    }
  }
  return builders;
}

/** Tests a relative path against wildcards and regular expressions. */
export function matcherOf(patterns: readonly (string | RegExp)[]): (path: string) => boolean {
  const expressions = patterns.map((pattern) => {
    if (pattern instanceof RegExp) return new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, ''));
    const escaped = pattern.replace(/[$()+.[\\\]^{|}]/g, '\\$&');
    const anchored = `^${escaped.replaceAll('?', '.').replace(/\*+/g, '.*')}$`;
    return new RegExp(anchored.replace(/^\^\.\*/, ''), 'is');
  });
  return (path) => expressions.some((expression) => expression.test(path));
}
