import { messageOf } from '../../../shared/errors.js';
import { validateJson } from '../../../shared/json/validate-json.js';
import type { Functor, FunctorContext } from '../functor.js';
import type { FunctorFactory, MaterialLoaderOptions } from '../material-loader.js';
import { type FunctorData, scriptSchema, useTextureSchema } from './material-schema.js';
import { locator, type Place, type SourceFiles, within } from './source-files.js';

function useTexture({ file, path }: Place): Functor {
  const { textureProperty, useTextureProperty, dependentProperties, shaderOption } = validateJson(
    file,
    useTextureSchema,
    path,
  );
  return {
    properties: [textureProperty, useTextureProperty],
    options: [shaderOption],
    run(context) {
      const hasTexture = context.get(textureProperty) !== null;
      const isUsed = hasTexture && context.get(useTextureProperty) === true;
      context.setOption(shaderOption, isUsed);
      const visibility = isUsed ? 'enabled' : hasTexture ? 'disabled' : 'hidden';
      for (const id of dependentProperties) context.setMetadata(id, { visibility });
      context.setMetadata(useTextureProperty, { visibility: hasTexture ? 'enabled' : 'hidden' });
    },
  };
}

async function importScript(files: SourceFiles, options: MaterialLoaderOptions, place: Place): Promise<FunctorFactory> {
  const { file, path } = place;
  const script = validateJson(file, scriptSchema, path).file;
  if (!options.allowScripts) {
    file.fail(
      path,
      `the functor ${JSON.stringify(script)} is code; if you trust it, set allowScripts`,
      'access-denied',
    );
  }
  const { url } = await files.follow(file.url, locator(within(place, 'file')), script);
  const module = await import(/* @vite-ignore */ /* webpackIgnore: true */ url.href).catch((error: unknown) =>
    file.fail(path, `cannot import ${JSON.stringify(script)}: ${messageOf(error).split('\n')[0]}`),
  );
  if (typeof module.default === 'function') return module.default;
  return file.fail(path, `the default export of ${JSON.stringify(script)} must be a function from args to a functor`);
}

/** The functor that an entry of a `functors` list describes. */
export async function readFunctor(
  files: SourceFiles,
  options: MaterialLoaderOptions,
  place: Place,
  { type, args }: FunctorData,
): Promise<Functor> {
  const { file, path } = place;
  const { functors = {} } = options;
  let factory = Object.hasOwn(functors, type) ? functors[type] : undefined;
  if (!factory && type === 'UseTexture') return useTexture(within(place, 'args'));
  if (!factory && type === 'Script') factory = await importScript(files, options, within(place, 'args'));
  if (!factory) {
    const script = typeof args.file === 'string' ? ` to run ${JSON.stringify(args.file)}` : '';
    const known = ['UseTexture', 'Script', ...Object.keys(functors)].join(', ');
    return file.fail(
      [...path, 'type'],
      `there is no functor type ${JSON.stringify(type)}${script}; use ${known}`,
      'unsupported',
    );
  }
  const functor = factory(args);
  if (Array.isArray(functor?.properties) && typeof functor.run === 'function') return functor;
  return file.fail(path, `the functor type ${JSON.stringify(type)} must give { properties, run }`);
}

/** A functor of a group, which may name that group's properties without its prefix. */
export function inGroup(functor: Functor, prefix: string, ids: ReadonlySet<string>): Functor {
  const idOf = (name: string): string => (ids.has(prefix + name) ? prefix + name : name);
  const scoped = (context: FunctorContext): FunctorContext => ({
    ...context,
    get: (name) => context.get(idOf(name)),
    setMetadata: (name, metadata) => context.setMetadata(idOf(name), metadata),
  });
  return {
    properties: functor.properties.map(idOf),
    options: functor.options,
    run: (context) => functor.run(scoped(context)),
  };
}
