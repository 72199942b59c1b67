import { fail } from '../../../shared/errors.js';
import { decodeText } from '../../../shared/json/decode-text.js';
import { validateJson } from '../../../shared/json/validate-json.js';
import { Shader } from '../../shaders/shader.js';
import { INCLUDE, lineBreaksOf, type ShaderModule, stripComments } from '../../shaders/shader-source.js';
import { at, gather } from './faults.js';
import { checkFormatVersion } from './format-version.js';
import { renderStatesOf, shaderSchema, variantListSchema } from './shader-schema.js';
import { type JsonFile, locator, type Place, type SourceFile, type SourceFiles } from './source-files.js';

const MAX_INCLUDED_FILES = 256;

/**
 * The WGSL file that a value names, with the files that it includes as its imports. Each file is a module named by its
 * full path, so that one name in two folders is two modules and two names for one file are one.
 */
export async function readWgsl(
  files: SourceFiles,
  modules: readonly ShaderModule[],
  place: Place,
  reference: string,
): Promise<ShaderModule> {
  if (/\.(azsli?|hlsli?)$/i.test(reference)) {
    place.file.fail(place.path, `${JSON.stringify(reference)} is AZSL, and Heddle reads only WGSL`, 'unsupported');
  }
  const known = new Set(modules);
  for (const module of known) for (const imported of module.imports ?? []) known.add(imported);
  const knownNames = new Set([...known].map(({ name }) => name));

  const queue = new Set<SourceFile>([await files.follow(place.file.url, locator(place), reference)]);
  const read: ShaderModule[] = [];
  for (const { url, name, bytes } of queue) {
    const text = stripComments({ name, source: decodeText(bytes) });
    const includes = [...text.matchAll(INCLUDE)].filter((match) => !knownNames.has(match[1]));
    if (queue.size > MAX_INCLUDED_FILES || includes.length > MAX_INCLUDED_FILES) {
      fail('limit-exceeded', `${name}: a shader may include at most ${MAX_INCLUDED_FILES} files`);
    }
    const lineOf = (offset: number) => () => `${name}:${lineBreaksOf(text.slice(0, offset)).length + 1}`;
    const found = await gather(includes.map((match) => files.follow(url, lineOf(match.index), match[1])));
    for (const file of found) queue.add(file);
    const paths = new Map(includes.map((match, index) => [match[1], found[index].name]));
    read.push({ name, source: text.replace(INCLUDE, (_, target) => `#include "${paths.get(target) ?? target}"`) });
  }
  return { ...read[0], imports: [...read.slice(1), ...modules] };
}

/** The shader of a `.shader` file, or of a `.shadervariantlist` with its variants. */
export async function readShader(
  files: SourceFiles,
  modules: readonly ShaderModule[],
  opened: JsonFile,
): Promise<Shader> {
  checkFormatVersion(opened, 'FormatVersion');
  const isList = Object.hasOwn(opened.value ?? {}, 'Variants');
  const list = isList ? validateJson(opened, variantListSchema) : undefined;
  const file = list ? await files.followJson({ file: opened, path: ['Shader'] }, list.Shader) : opened;
  checkFormatVersion(file, 'FormatVersion');
  const data = validateJson(file, shaderSchema);

  const named = data.ProgramSettings?.EntryPoints;
  const entryPoints = named && Object.fromEntries(named.map(({ type, name }) => [type, name]));
  if (named && Object.keys(entryPoints ?? {}).length < named.length) {
    file.fail(['ProgramSettings', 'EntryPoints'], 'a stage has two entry points');
  }
  const module = await readWgsl(files, modules, { file, path: ['Source'] }, data.Source);
  const variants = list?.Variants.map(({ StableId, Options }) => ({ stableId: StableId, options: Options }));
  const descriptor = { ...module, entryPoints, drawList: data.DrawList, renderStates: renderStatesOf(data), variants };
  return at(locator({ file: opened, path: ['Variants'] }), () => new Shader(descriptor));
}
