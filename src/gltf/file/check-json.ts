import { type BaseIssue, safeParse } from 'valibot';
import { fail } from '../../shared/errors.js';
import { type LoadContext, quote } from '../load-context.js';
import { type GltfJson, gltfSchema } from './gltf-schema.js';

const EXTENSIONS: readonly string[] = [
  'EXT_mesh_gpu_instancing',
  'EXT_meshopt_compression',
  'EXT_texture_webp',
  'KHR_draco_mesh_compression',
  'KHR_lights_punctual',
  'KHR_materials_clearcoat',
  'KHR_materials_emissive_strength',
  'KHR_materials_ior',
  'KHR_materials_pbrSpecularGlossiness',
  'KHR_materials_sheen',
  'KHR_materials_specular',
  'KHR_materials_transmission',
  'KHR_materials_unlit',
  'KHR_materials_variants',
  'KHR_materials_volume',
  'KHR_mesh_quantization',
  'KHR_meshopt_compression',
  'KHR_node_visibility',
  'KHR_texture_basisu',
  'KHR_texture_transform',
];

/** Any 2.x file may be read as 2.0, unless its `minVersion` says that it needs more. */
function checkVersion(asset: unknown): void {
  const { version, minVersion } = (asset ?? {}) as Record<string, unknown>;
  const isVersion = (value: unknown): boolean => typeof value === 'string' || typeof value === 'number';
  if (!isVersion(version)) fail('invalid-file', 'not a glTF file: its JSON has no asset.version');
  if (!/^2(\.|$)/.test(String(version))) {
    fail('unsupported', `it is glTF version ${quote(String(version))}; convert it to glTF 2.0`);
  }
  if (isVersion(minVersion) && !/^2(\.0)*$/.test(String(minVersion))) {
    fail('unsupported', `it needs glTF version ${quote(String(minVersion))}, and only 2.0 is supported`);
  }
}

function lacking(names: unknown): string[] {
  const all = Array.isArray(names) ? names : [];
  return all.filter((name) => typeof name === 'string' && !EXTENSIONS.includes(name)).map(quote);
}

function describe({ path, input, message, type }: BaseIssue<unknown>): string {
  const steps = (path ?? []).map(({ key }) =>
    typeof key === 'number' ? `[${key}]` : `.${quote(String(key)).slice(1, -1)}`,
  );
  const place = steps.join('').slice(1);
  if (input === undefined) return `${place} is missing`;
  const isContainer = typeof input === 'object' && input !== null;
  const container = Array.isArray(input) ? `a list of ${input.length}` : 'an object';
  const found = isContainer ? container : typeof input === 'string' ? quote(input) : String(input);
  return `${place} is ${found}, but must be ${type === 'object' ? 'an object' : message}`;
}

/** Checks the version, the extensions and the type of every field that we read, and fills in defaults. */
export function checkJson(json: Record<string, unknown>, context: LoadContext): GltfJson {
  checkVersion(json.asset);
  const required = lacking(json.extensionsRequired).slice(0, 10);
  if (required.length > 0) fail('unsupported', `it requires the unsupported extension ${required.join(', ')}`);
  for (const name of lacking(json.extensionsUsed))
    context.warn(`the extension ${name} is not supported, and is ignored`);

  if (Array.isArray(json.materials)) context.check('materials', json.materials.length, 'the file');
  const result = safeParse(gltfSchema, json, { abortEarly: true });
  return result.success ? result.output : fail('invalid-file', describe(result.issues[0]));
}
