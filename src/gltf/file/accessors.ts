import { type Accessor, type GLTF, Logger, WebIO } from '@gltf-transform/core';
import { fail, messageOf } from '../../shared/errors.js';
import { loadDecoder } from '../decoders/wasm-decoder.js';
import { at, type LoadContext } from '../load-context.js';
import { checkLayout } from './check-layout.js';
import type { GltfJson } from './gltf-schema.js';

/** The value that stands for 1 in each normalised component type. */
const UNIT: Record<number, number> = { 5120: 127, 5121: 255, 5122: 32_767, 5123: 65_535, 5125: 2 ** 32 - 1 };

/** A file's accessors, decoded. The arrays are shared between all who ask, so they must not be changed. */
export class Accessors {
  private readonly converted = new Map<number, Float32Array>();

  constructor(private readonly decoded: readonly Accessor[]) {}

  /** How many numbers each element has. */
  width(index: number, owner: string): number {
    return at(this.decoded, index, 'accessor', owner).getElementSize();
  }

  /** The numbers as stored. Fails unless an element has `width` of them. */
  raw(index: number, width: number, owner: string): ArrayLike<number> {
    const found = this.width(index, owner);
    if (found !== width)
      fail('invalid-file', `${owner} needs elements of ${width} numbers, but accessor ${index} has ${found}`);
    return this.decoded[index].getArray() ?? [];
  }

  /** `isFraction` is for uses where integers can only be meant as normalised, whatever the file says. */
  floats(index: number, width: number, owner: string, isFraction = false): Float32Array {
    const raw = this.raw(index, width, owner);
    if (raw instanceof Float32Array) return raw;
    const accessor = this.decoded[index];
    const unit = isFraction || accessor.getNormalized() ? UNIT[accessor.getComponentType()] : 0;
    const key = unit ? -1 - index : index;
    let floats = this.converted.get(key);
    if (!floats) {
      floats = new Float32Array(raw);
      if (unit) for (let i = 0; i < raw.length; i++) floats[i] = Math.max(raw[i] / unit, -1);
      this.converted.set(key, floats);
    }
    return floats;
  }
}

/**
 * Has gltf-transform undo strides, sparse storage, Draco and meshopt. It is given only the binary side of the file:
 * the rest is already plain JSON, and its object graph would cost time for each node and lose the file's indices.
 */
export async function decodeAccessors(
  json: GltfJson,
  buffers: readonly Uint8Array[],
  context: LoadContext,
): Promise<Accessors> {
  checkLayout(json, buffers, context);
  const primitives = json.meshes
    .flatMap((mesh) => mesh.primitives)
    .filter(({ extensions }) => extensions.KHR_draco_mesh_compression)
    .map(({ attributes, indices, extensions }) => ({ attributes, indices, extensions }));
  const io = new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT));
  const extensionsUsed: string[] = [];
  if (primitives.length > 0) {
    const [{ KHRDracoMeshCompression }, decoder] = await Promise.all([
      import('../decoders/compression-extensions.js'),
      loadDecoder('draco', context.options.decoders),
    ]);
    io.registerExtensions([KHRDracoMeshCompression]).registerDependencies({ 'draco3d.decoder': decoder });
    extensionsUsed.push(KHRDracoMeshCompression.EXTENSION_NAME);
  }
  if (json.bufferViews.some(({ extensions }) => extensions.EXT_meshopt_compression)) {
    const [{ EXTMeshoptCompression }, { MeshoptDecoder }] = await Promise.all([
      import('../decoders/compression-extensions.js'),
      import('meshoptimizer/decoder'),
    ]);
    await MeshoptDecoder.ready;
    io.registerExtensions([EXTMeshoptCompression]).registerDependencies({ 'meshopt.decoder': MeshoptDecoder });
    extensionsUsed.push(EXTMeshoptCompression.EXTENSION_NAME);
  }
  context.signal.throwIfAborted();
  const binarySide: GLTF.IGLTF = {
    asset: { version: '2.0' },
    extensionsUsed,
    buffers: buffers.map(({ byteLength }, index) => ({ uri: String(index), byteLength })),
    bufferViews: json.bufferViews,
    accessors: json.accessors,
    meshes: [{ primitives }],
  };
  const resources = Object.fromEntries(buffers.entries()) as Record<string, Uint8Array<ArrayBuffer>>;
  try {
    return new Accessors((await io.readJSON({ json: binarySide, resources })).getRoot().listAccessors());
  } catch (cause) {
    return fail('invalid-file', `its vertex data is damaged: ${messageOf(cause)}`, cause);
  }
}
