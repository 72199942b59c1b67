import { statSync } from 'node:fs';
import { join } from 'node:path';
import { readFile } from '#host/shared/files';
import { createFileLoader } from '../../render/materials/files/file-loader.js';
import { layOutMaterial } from '../../render/materials/material-interface.js';
import type { MaterialLoaderOptions } from '../../render/materials/material-loader.js';
import type { MaterialType } from '../../render/materials/material-type.js';
import { loadPassFile } from '../../render/passes/json/load-pass-file.js';
import { Shader } from '../../render/shaders/shader.js';
import { standardMaterialType } from '../../render/standard/standard-type.js';
import { Texture } from '../../render/textures/texture.js';
import { fail } from '../../shared/errors.js';
import { decodeText } from '../../shared/json/decode-text.js';
import type { SourceRequest } from '../builder.js';
import { ASSET_TYPES, isContained } from '../catalog.js';
import { pack } from '../formats/packed.js';
import { SOURCE, type SourceProduct } from '../formats/products.js';
import { readerOptions, sourcePath, sourceUrl } from '../source-urls.js';
import type { SourceKind } from './built-in.js';
import { checkWgsl } from './check-wgsl.js';
import type { Outputs } from './outputs.js';

const IMAGE = /\.(png|jpe?g|webp|tiff?|ktx2)$/i;
const LACKS_GENERATED = /unresolved [\w ]+ '([mM]aterialConstants|(read|has|sample\w*?)_\w+)'/;

/** Serves the run time's own readers from the scan folders, and notes what they ask for. */
class Reading {
  readonly texts = new Map<string, string>();
  readonly images = new Set<string>();
  /** The files whose contents matter, and those that would if they were there. */
  readonly dependencies = new Set<string>();
  readonly options: MaterialLoaderOptions;

  constructor(private readonly request: SourceRequest) {
    this.options = readerOptions({
      read: (url, maxBytes) => this.read(url, maxBytes),
      texture: async (url) => this.texture(url),
    });
  }

  private async read(url: URL, maxBytes: number): Promise<{ name: string; bytes: Uint8Array }> {
    const name = sourcePath(url);
    for (const path of isContained(name) ? this.request.scanFolders.map((folder) => join(folder, name)) : []) {
      const exists = statSync(path, { throwIfNoEntry: false })?.isFile();
      // An image is a product of its own, so only whether it exists matters here.
      if (exists && IMAGE.test(name)) return { name, bytes: new Uint8Array() };
      this.dependencies.add(path);
      if (!exists) continue;
      const bytes = await readFile(path, { maxBytes });
      this.texts.set(name, decodeText(bytes));
      return { name, bytes };
    }
    return fail('not-found', `there is no file ${name}`);
  }

  private texture(url: URL): Texture {
    const name = sourcePath(url);
    if (!IMAGE.test(name)) fail('unsupported', `${name} is no PNG, JPEG, WebP, TIFF or KTX2 image`);
    this.images.add(name);
    return new Texture({ width: 1, height: 1, pixels: new Uint8Array(4) }, { name });
  }
}

/** The shaders to compile, and the WGSL that is generated for them. */
type Code = { shaders: Shader[]; generated?: string };

function codeOf(type: MaterialType): Code {
  if (type === standardMaterialType()) return { shaders: [] };
  return { shaders: type.shaders.map(({ shader }) => shader), generated: layOutMaterial(type, [], () => 0).code };
}

const READERS: Record<SourceKind, (url: URL, options: MaterialLoaderOptions) => Promise<Code>> = {
  Shader: async (url, options) => ({ shaders: [await createFileLoader(options).loadShader(url)] }),
  MaterialType: async (url, options) => codeOf(await createFileLoader(options).loadMaterialType(url)),
  // Making one runs its functors.
  Material: async (url, options) => codeOf((await createFileLoader(options).loadMaterial(url)).create().type),
  async Pass(url, options) {
    const templates = await loadPassFile(url, options);
    const lacks = templates.flatMap((template) => template.lacks ?? []);
    if (lacks.length > 0) fail('not-found', `no pass could be made from it without ${lacks.join(', ')}`);
    const owners = templates.flatMap((template) => [template, ...(template.requests ?? [])]);
    return { shaders: owners.map(({ data }) => data?.shader).filter((shader) => shader instanceof Shader) };
  },
};

export async function filesReadFor(kind: SourceKind, request: SourceRequest): Promise<string[]> {
  const reading = new Reading(request);
  // A fault is for the job to report. What was read up to it is what could mend it.
  await READERS[kind](sourceUrl(request.sourceFile), reading.options).catch(() => {});
  return [...reading.dependencies];
}

export async function buildSource(kind: SourceKind, outputs: Outputs): Promise<void> {
  const { request } = outputs;
  const reading = new Reading(request);
  const { shaders, generated = '' } = await READERS[kind](sourceUrl(request.sourceFile), reading.options);
  await checkWgsl(shaders, generated, request.signal, outputs.warnings).catch((error) => {
    // A shader that uses what a material type generates can only be compiled with that type, whose own job does it.
    if (kind !== 'Shader' || !LACKS_GENERATED.test(error.message)) throw error;
  });
  const images = [...reading.images].sort();
  const product: SourceProduct = { files: [...reading.texts].sort(([a], [b]) => (a < b ? -1 : 1)), images };
  outputs.add(
    '.built',
    ASSET_TYPES[kind],
    0,
    pack(SOURCE, product),
    images.map((path) => ({ path, type: 'sourceFile' })),
  );
}
