import { fail, type WarningHandler } from '../shared/errors.js';
import { checkOptions } from '../shared/options.js';

/** A path (in a browser, a URL relative to the page), a URL, or the bytes of a `.glb` or `.gltf` file. */
export type GltfSource = string | URL | ArrayBuffer | ArrayBufferView;

/** How far a load has come. */
export interface GltfProgress {
  /** Bytes read so far, of the model and the files that it names. */
  loaded: number;
  /** Bytes known to be needed. It grows as files are found, and is never less than `loaded`. */
  total: number;
}

/** Sizes past which a file is refused. */
export interface GltfLimits {
  /** The model and the files that it names, together. Default 2 GiB less a byte. */
  fileBytes: number;
  /** Vertices, indices and keyframes once decoded, at 4 bytes a number. Default 1 GiB. */
  decodedBytes: number;
  /** Nodes, plus each primitive once for every node and instance that draws it; also objects in the JSON. Default 2,000,000. */
  objects: number;
  /** Default 100,000. */
  materials: number;
  /** Levels of the node tree. Default 1,024. */
  depth: number;
  /** The width or height of an image. Default 16,384. */
  imageSize: number;
  /** The pixels of all images together. Default 2³⁰. */
  pixels: number;
}

/** What `loadGltf` loads, and what it may read. */
export interface GltfOptions {
  /** The scene to load, by name or index. Default: the file's choice, else its first. */
  scene?: string | number;
  /** Stops the load, which then rejects with the code `'aborted'`. */
  signal?: AbortSignal;
  /** Called as bytes arrive. */
  onProgress?: (progress: GltfProgress) => void;
  /** Default: the console. */
  onWarning?: WarningHandler;
  /** What messages call the model. Default: its path or URL. */
  name?: string;
  /** For bytes: the folder, as a path or URL, that holds the files which they name. */
  folder?: string | URL;
  /** Folders, as paths or URLs, that the model may read besides its own. */
  allow?: readonly (string | URL)[];
  /** Supplies a file that the model names, given its decoded URI. `undefined` leaves it to the loader. */
  readResource?: (uri: string) => Uint8Array | undefined | Promise<Uint8Array | undefined>;
  /** With `'warn'`, a material goes without an image that is missing or damaged. Default `'fail'`. */
  brokenImages?: 'fail' | 'warn';
  /** The folder, as a path or URL, of `draco_decoder_gltf.wasm` and `basis_transcoder.wasm`. Default: the package's. */
  decoders?: string | URL;
  /** Those to change. */
  limits?: Partial<GltfLimits>;
}

type Rule = [isValid: (value: unknown) => boolean, wanted: string];

const isPlace = (value: unknown): boolean => typeof value === 'string' || value instanceof URL;
const PLACE: Rule = [isPlace, 'a path or a URL'];
const FUNCTION: Rule = [(value) => typeof value === 'function', 'a function'];

const RULES: Record<keyof GltfOptions, Rule> = {
  scene: [(value) => typeof value === 'string' || typeof value === 'number', 'a name or an index'],
  signal: [(value) => typeof (value as AbortSignal | null)?.addEventListener === 'function', 'an AbortSignal'],
  onProgress: FUNCTION,
  onWarning: FUNCTION,
  name: [(value) => typeof value === 'string', 'a string'],
  folder: PLACE,
  allow: [(value) => Array.isArray(value) && value.every(isPlace), 'an array of paths or URLs'],
  readResource: FUNCTION,
  brokenImages: [(value) => value === 'fail' || value === 'warn', "'fail' or 'warn'"],
  decoders: PLACE,
  limits: [(value) => typeof value === 'object', 'an object'],
};

/** @internal Otherwise a wrong option would be ignored, or blamed on the file. */
export function checkGltfOptions(options: GltfOptions): void {
  if (typeof options === 'function') fail('invalid-argument', 'loadGltf takes no callback; await what it returns');
  checkOptions('loadGltf', options, RULES);
  for (const [name, value] of Object.entries(options)) {
    const [isValid, wanted] = RULES[name as keyof GltfOptions];
    if (value !== undefined && !isValid(value)) fail('invalid-argument', `loadGltf's ${name} must be ${wanted}`);
  }
}
