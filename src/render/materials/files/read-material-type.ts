import { validateJson } from '../../../shared/json/validate-json.js';
import type { Shader } from '../../shaders/shader.js';
import type { ShaderModule } from '../../shaders/shader-source.js';
import { createSurfaceType } from '../../standard/surface-type.js';
import type { Texture } from '../../textures/texture.js';
import type { MaterialLoaderOptions } from '../material-loader.js';
import { MaterialType } from '../material-type.js';
import { defineProperty, type PropertyDescriptor, type PropertyValue } from '../property.js';
import { at, gather } from './faults.js';
import { checkFormatVersion } from './format-version.js';
import {
  type FunctorData,
  groupSchema,
  importSchema,
  materialTypeSchema,
  type PropertyData,
  type VersionUpdate,
} from './material-schema.js';
import { inGroup, readFunctor } from './read-functor.js';
import { readWgsl } from './read-shader.js';
import { type JsonFile, locator, type Place, type SourceFiles, within } from './source-files.js';

const MAX_GROUPS = 1024;
const MAX_GROUP_DEPTH = 16;

/** What the readers of one loader share. Each method reads a file once. */
export interface Library {
  readonly options: MaterialLoaderOptions;
  readonly files: SourceFiles;
  readonly modules: readonly ShaderModule[];
  shader(file: JsonFile): Promise<Shader>;
  type(file: JsonFile): Promise<LoadedType>;
  /** The texture for an image's file name. An empty name is no image. */
  image(place: Place, reference: string, colorSpace: PropertyDescriptor['colorSpace']): Promise<Texture | null>;
}

export interface LoadedType {
  readonly type: MaterialType;
  /** What brings the values of older materials up to date, each with its place. */
  readonly updates: readonly (VersionUpdate & { readonly place: Place })[];
}

/** An entry of a list, with the ids of the groups around it, each followed by a dot. */
interface Entry<Data> {
  readonly data: Data;
  readonly place: Place;
  readonly prefix: string;
}

interface Contents {
  readonly properties: Entry<PropertyData>[];
  readonly functors: Entry<FunctorData>[];
}

const entriesOf = <Data>(list: Data[], place: Place, prefix: string): Entry<Data>[] =>
  list.map((data, index) => ({ data, place: within(place, index), prefix }));

/** What the groups of a list hold, nested and imported ones too, in the order of the files. */
async function readGroups(
  files: SourceFiles,
  groups: Entry<unknown>[],
  depth: number,
  seen: { count: number },
): Promise<Contents> {
  const read = async ({ data, place, prefix }: Entry<unknown>): Promise<Contents> => {
    const { file, path } = place;
    if (depth > MAX_GROUP_DEPTH || ++seen.count > MAX_GROUPS) {
      const limits = `at most ${MAX_GROUPS} groups and imports, ${MAX_GROUP_DEPTH} deep`;
      file.fail(path, `a material type has ${limits}; does a group import itself?`, 'limit-exceeded');
    }
    if (Object.hasOwn(data ?? {}, '$import')) {
      const imported = await files.followJson(within(place, '$import'), validateJson(file, importSchema, path).$import);
      return readGroups(
        files,
        [{ data: imported.value, place: { file: imported, path: [] }, prefix }],
        depth + 1,
        seen,
      );
    }
    const group = validateJson(file, groupSchema, path);
    const inner = `${prefix}${group.name}.`;
    const nested = await readGroups(
      files,
      entriesOf(group.propertyGroups, within(place, 'propertyGroups'), inner),
      depth + 1,
      seen,
    );
    return {
      properties: [...entriesOf(group.properties, within(place, 'properties'), inner), ...nested.properties],
      functors: [...entriesOf(group.functors, within(place, 'functors'), inner), ...nested.functors],
    };
  };
  const all = await gather(groups.map(read));
  return { properties: all.flatMap(({ properties }) => properties), functors: all.flatMap(({ functors }) => functors) };
}

async function readProperty(
  library: Library,
  { data, place, prefix }: Entry<PropertyData>,
  uvNames: string[],
): Promise<PropertyDescriptor> {
  const { type, min, max, fallback, colorSpace, connection } = data;
  const enumValues = data.enumIsUv ? uvNames : data.enumValues;
  if (connection?.type === 'InternalProperty') {
    const problem = `there is no internal property ${JSON.stringify(connection.name)}; use a functor`;
    place.file.fail([...place.path, 'connection'], problem, 'unsupported');
  }
  const isFile = type === 'image' && typeof data.defaultValue === 'string';
  const defaultValue = isFile
    ? await library.image(within(place, 'defaultValue'), data.defaultValue as string, colorSpace)
    : (data.defaultValue as PropertyValue | undefined);
  const target =
    connection && ({ type: connection.type === 'ShaderOption' ? 'option' : 'input', name: connection.name } as const);
  const descriptor = { type, defaultValue, min, max, enumValues, fallback, colorSpace, connection: target };
  at(locator(place), () => defineProperty(prefix + data.name, 0, descriptor));
  return descriptor;
}

export async function readMaterialType(library: Library, file: JsonFile): Promise<LoadedType> {
  const { files, modules, options } = library;
  checkFormatVersion(file, 'formatVersion');
  const data = validateJson(file, materialTypeSchema);
  const top: Place = { file, path: [] };
  if ((data.materialShaderCode === undefined) === (data.shaders.length === 0)) {
    file.fail(['shaders'], 'a material type has either "shaders" or "materialShaderCode"');
  }
  for (const field of ['lightingModel', 'materialShaderDefines'] as const) {
    if (data[field] && !data.materialShaderCode) file.fail([field], `"${field}" goes with "materialShaderCode"`);
  }

  const uvNames = [data.uvNameMap.UV0, data.uvNameMap.UV1];
  const readLayout = async () => {
    const groups = entriesOf(data.propertyLayout.propertyGroups, within(top, 'propertyLayout', 'propertyGroups'), '');
    const contents = await readGroups(files, groups, 0, { count: 0 });
    const ids = new Set<string>();
    for (const { data, place, prefix } of contents.properties) {
      if (ids.has(prefix + data.name))
        place.file.fail(place.path, `the property "${prefix + data.name}" is declared twice`);
      ids.add(prefix + data.name);
    }
    const functors = [...contents.functors, ...entriesOf(data.functors, within(top, 'functors'), '')];
    return gather([
      gather(
        contents.properties.map(async (entry) => [
          entry.prefix + entry.data.name,
          await readProperty(library, entry, uvNames),
        ]),
      ),
      gather(
        functors.map(async ({ data, place, prefix }) =>
          inGroup(await readFunctor(files, options, place, data), prefix, ids),
        ),
      ),
    ]);
  };
  const readCode = (field: 'materialShaderCode' | 'materialShaderDefines'): Promise<ShaderModule> | undefined =>
    data[field] === undefined ? undefined : readWgsl(files, modules, within(top, field), data[field]);
  const readShaders = data.shaders.map(async ({ file: reference, tag, options }, index) => {
    const shader = await library.shader(await files.followJson(within(top, 'shaders', index, 'file'), reference));
    return { shader, tag, options };
  });
  const [[properties, functors], shaders, code, defines] = await gather([
    readLayout(),
    gather(readShaders),
    readCode('materialShaderCode'),
    readCode('materialShaderDefines'),
  ]);

  const common = {
    version: data.version,
    constants: data.constants,
    properties: Object.fromEntries(properties),
    functors,
  };
  const type = at(locator(top), () => {
    if (!code) return new MaterialType({ ...common, name: file.file, shaders });
    const surface = defines ? `${code.source}\n#include "${defines.name}"` : code.source;
    const imports = [...(code.imports ?? []), ...(defines ? [defines] : [])];
    return createSurfaceType({
      ...common,
      name: code.name,
      surface,
      imports,
      features: data.lightingModel === 'Unlit' ? ['unlit'] : [],
    });
  });
  const updates = data.versionUpdates.map((update, index) => ({
    ...update,
    place: within(top, 'versionUpdates', index),
  }));
  return { type, updates: updates.sort((a, b) => a.toVersion - b.toVersion) };
}
