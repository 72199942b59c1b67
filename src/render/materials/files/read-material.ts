import { validateJson } from '../../../shared/json/validate-json.js';
import { standardMaterialType } from '../../standard/standard-type.js';
import { MaterialAsset } from '../material-asset.js';
import { checkValue, type PropertyValue } from '../property.js';
import { at, gather } from './faults.js';
import { checkFormatVersion } from './format-version.js';
import { materialSchema } from './material-schema.js';
import type { Library, LoadedType } from './read-material-type.js';
import { type JsonFile, locator, type Place, within } from './source-files.js';

const MAX_ANCESTORS = 32;

type Values = Map<string, { value: unknown; place: Place }>;

async function findType(library: Library, place: Place, reference: string): Promise<LoadedType> {
  const { types = {} } = library.options;
  if (Object.hasOwn(types, reference)) return { type: types[reference], updates: [] };
  if (reference === 'heddle/StandardPBR') return { type: standardMaterialType(), updates: [] };
  return library.type(await library.files.followJson(place, reference));
}

/** Brings values that were saved for an older version of the type up to date. */
function applyUpdates(values: Values, { updates }: LoadedType, fromVersion: number): void {
  for (const { toVersion, actions, place } of updates) {
    for (const action of toVersion > fromVersion ? actions : []) {
      if (action.op === 'setValue') {
        values.set(action.name, { value: action.value, place });
        continue;
      }
      const renamed = values.get(action.from);
      values.delete(action.from);
      if (renamed) values.set(action.to, renamed);
    }
  }
}

/** `descendants` are the materials that are waiting for this one, as their ancestor. */
export async function readMaterial(
  library: Library,
  file: JsonFile,
  descendants: JsonFile[] = [],
): Promise<MaterialAsset> {
  checkFormatVersion(file, 'formatVersion');
  const data = validateJson(file, materialSchema);
  const top: Place = { file, path: [] };
  const values: Values = new Map(
    Object.entries(data.propertyValues).map(([id, value]) => [id, { value, place: within(top, 'propertyValues', id) }]),
  );

  const readParent = async (): Promise<MaterialAsset | undefined> => {
    if (!data.parentMaterial) return undefined;
    const parent = await library.files.followJson(within(top, 'parentMaterial'), data.parentMaterial);
    const line = [...descendants, file];
    if (line.includes(parent)) {
      file.fail(['parentMaterial'], `parents form a cycle: ${[...line, parent].map(({ file }) => file).join(' → ')}`);
    }
    if (line.length > MAX_ANCESTORS) {
      file.fail(['parentMaterial'], `a material has at most ${MAX_ANCESTORS} ancestors`, 'limit-exceeded');
    }
    return readMaterial(library, parent, line);
  };

  const readValues = async () => {
    const finding = findType(library, within(top, 'materialType'), data.materialType);
    const loaded = await finding.catch(async (error: unknown) => {
      // With no type to say which values are images, a file's extension tells, so that missing ones are still named.
      const images = [...values.values()].filter(({ value }) =>
        /\.(png|jpe?g|webp|tiff?|dds|exr)$/i.test(`${typeof value === 'string' && value}`),
      );
      await gather([finding, ...images.map(({ value, place }) => library.files.followImage(place, value as string))]);
      throw error;
    });
    const { type } = loaded;
    const { materialTypeVersion = type.version } = data;
    if (materialTypeVersion > type.version) {
      file.fail(
        ['materialTypeVersion'],
        `this is for version ${materialTypeVersion} of its type, which is at ${type.version}`,
      );
    }
    applyUpdates(values, loaded, materialTypeVersion);

    const read = [...values].map(async ([id, { value, place }]): Promise<[string, PropertyValue]> => {
      const property = at(locator(place), () => type.property(id));
      if (property.type === 'image' && typeof value === 'string')
        return [id, await library.image(place, value, property.colorSpace)];
      return [id, at(locator(place), () => checkValue(property, value))];
    });
    return { type, values: Object.fromEntries(await gather(read)) };
  };

  const [own, parent] = await gather([readValues(), readParent()]);
  return at(locator(within(top, 'parentMaterial')), () => new MaterialAsset({ ...own, name: file.file, parent }));
}
