import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { LoadContext } from '../../src/gltf/load-context.js';
import { readGltf } from '../../src/gltf/read-gltf.js';
import { writeFiles } from './folders.js';

const COMPONENT_TYPES = {
  Int8Array: 5120,
  Uint8Array: 5121,
  Int16Array: 5122,
  Uint16Array: 5123,
  Uint32Array: 5125,
  Float32Array: 5126,
};
const WIDTHS = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT4: 16 };

export const TRIANGLE = [0, 0, 0, 1, 0, 0, 0, 1, 0];

const padded = (bytes, fill = 0) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3, fill)]);
const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** Writes glTF by hand, so that a test can make any mistake. It starts as one node with one triangle. */
export class GltfBuilder {
  json = {
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: {} }] }],
    accessors: [],
    bufferViews: [],
  };
  binary = Buffer.alloc(0);
  primitive = this.json.meshes[0].primitives[0];

  constructor(positions = TRIANGLE) {
    this.attribute('POSITION', positions, 'VEC3');
  }

  view(array, more = {}) {
    const byteOffset = this.binary.length;
    this.binary = padded(Buffer.concat([this.binary, Buffer.from(array.buffer, array.byteOffset, array.byteLength)]));
    return this.json.bufferViews.push({ buffer: 0, byteOffset, byteLength: array.byteLength, ...more }) - 1;
  }

  accessor(values, type, more = {}) {
    const array = Array.isArray(values) ? Float32Array.from(values) : values;
    const componentType = COMPONENT_TYPES[array.constructor.name];
    const count = array.length / WIDTHS[type];
    return this.json.accessors.push({ bufferView: this.view(array), componentType, count, type, ...more }) - 1;
  }

  attribute(semantic, values, type, more = {}) {
    this.primitive.attributes[semantic] = this.accessor(values, type, more);
    return this;
  }

  /** Adds a texture, whose image is a URI or bytes, and returns the reference that a material makes to it. */
  texture(image) {
    this.json.images ??= [];
    this.json.textures ??= [];
    const source =
      this.json.images.push(typeof image === 'string' ? { uri: image } : { bufferView: this.view(image) }) - 1;
    return { index: this.json.textures.push({ source }) - 1 };
  }

  material(material) {
    this.json.materials ??= [];
    this.primitive.material = this.json.materials.push(material) - 1;
    return this;
  }

  with(fields) {
    Object.assign(this.json, fields);
    return this;
  }

  /** A `.gltf` whose buffer is at `uri`, or embedded. */
  gltf(uri = `data:application/octet-stream;base64,${this.binary.toString('base64')}`) {
    return Buffer.from(JSON.stringify({ buffers: [{ uri, byteLength: this.binary.length }], ...this.json }));
  }

  glb() {
    const json = padded(
      Buffer.from(JSON.stringify({ buffers: [{ byteLength: this.binary.length }], ...this.json })),
      32,
    );
    const header = words(0x46546c67, 2, 28 + json.length + this.binary.length, json.length, 0x4e4f534a);
    return Buffer.concat([header, json, words(this.binary.length, 0x004e4942), this.binary]);
  }
}

/** A KTX2 file of one colour in UASTC, with every level down to 1×1. */
export function solidKtx2(size, [red, green, blue, alpha]) {
  // A solid block is the five bits of its mode, then the colour.
  const block = Buffer.alloc(16);
  block.writeBigUInt64LE(0x17n | (BigInt(red + green * 2 ** 8 + blue * 2 ** 16 + alpha * 2 ** 24) << 5n));
  const levels = Array.from({ length: Math.floor(Math.log2(size)) + 1 }, (_, level) =>
    Buffer.alloc(Math.ceil((size >> level) / 4) ** 2 * 16, block),
  );
  const format = words(44, 0, 0x280002, 166 | (1 << 8) | (2 << 16), 0x303, 16, 0, (127 << 16) | (3 << 24), 0, 0, -1);
  const formatOffset = 80 + levels.length * 24;
  let offset = formatOffset + format.length;
  const index = levels.map(({ length }) => {
    offset += length;
    return words(offset - length, 0, length, 0, length, 0);
  });
  const header = words(0, 1, size, size, 0, 0, 1, levels.length, 0, formatOffset, format.length, 0, 0, 0, 0, 0, 0);
  return Buffer.concat([Buffer.from('«KTX 20»\r\n\x1a\n', 'latin1'), header, ...index, format, ...levels]);
}

/** The plain data of a builder or any other source, with the warnings that reading it gave. */
export async function read(source, options = {}) {
  const warnings = [];
  const input = source instanceof GltfBuilder ? source.glb() : source;
  const context = new LoadContext(input, { onWarning: (message) => warnings.push(message), ...options });
  return { ...(await context.run(() => readGltf(input, context))), warnings };
}

/** Gives a function that writes files into a new folder and returns it. The folders go when the test file ends. */
export function useFolders() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'heddle-test-')));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return (files = {}) => {
    const folder = mkdtempSync(join(root, 'case-'));
    writeFiles(folder, files);
    return folder;
  };
}

export const closeTo = (values, digits = 4) => [...values].map((value) => expect.closeTo(value, digits));
