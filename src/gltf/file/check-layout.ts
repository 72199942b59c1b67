import { Accessor } from '@gltf-transform/core';
import { fail } from '../../shared/errors.js';
import { at, type LoadContext, label } from '../load-context.js';
import type { AccessorJson, GltfJson } from './gltf-schema.js';

type Span = { buffer: number; byteOffset: number; byteLength: number };

function checkViews(json: GltfJson, buffers: readonly Uint8Array[], context: LoadContext): void {
  const checkSpan = ({ buffer, byteOffset, byteLength }: Span, owner: string): void => {
    const { length } = at(buffers, buffer, 'buffer', owner);
    if (byteOffset + byteLength <= length) return;
    const { uri } = json.buffers[buffer];
    const name = label('buffer', buffer, uri?.startsWith('data:') ? '' : uri);
    fail(
      'invalid-file',
      `${name} is truncated: it has ${length} bytes, and ${owner} ends at ${byteOffset + byteLength}`,
    );
  };
  json.bufferViews.forEach((view, index) => {
    const owner = `buffer view ${index}`;
    // Some exporters write 0 for "tightly packed".
    view.byteStride ||= undefined;
    // The two extensions have one shape, and one decoder reads both.
    view.extensions.EXT_meshopt_compression ??= view.extensions.KHR_meshopt_compression;
    const packed = view.extensions.EXT_meshopt_compression;
    checkSpan(packed ?? view, owner);
    if (!packed) return;
    at(buffers, view.buffer, 'buffer', owner);
    const { mode, byteStride: stride, count } = packed;
    const fits = mode === 'ATTRIBUTES' ? stride % 4 === 0 && stride > 0 && stride <= 256 : stride === 2 || stride === 4;
    if (!fits || (mode === 'TRIANGLES' && count % 3 !== 0)) {
      fail('invalid-file', `${owner} cannot hold ${count} meshopt ${mode} elements of ${stride} bytes`);
    }
    view.byteLength = count * stride;
    context.check('decodedBytes', view.byteLength, owner);
    context.spend('fileBytes', view.byteLength, `${owner}, unpacked,`);
  });
}

function checkAccessor(json: GltfJson, accessor: AccessorJson, owner: string, context: LoadContext): void {
  const checkRange = (place: { bufferView?: number; byteOffset: number }, count: number, size: number): void => {
    if (place.bufferView === undefined) return;
    const { byteLength, byteStride = size } = at(json.bufferViews, place.bufferView, 'buffer view', owner);
    if (byteStride < size)
      fail('invalid-file', `${owner} has elements of ${size} bytes, but a stride of ${byteStride}`);
    const end = place.byteOffset + (count && (count - 1) * byteStride + size);
    if (end <= byteLength) return;
    fail('invalid-file', `${owner} ends at byte ${end} of buffer view ${place.bufferView}, which has ${byteLength}`);
  };
  const { count, sparse } = accessor;
  const components = Accessor.getElementSize(accessor.type);
  const size = components * Accessor.getComponentSize(accessor.componentType);
  checkRange(accessor, count, size);
  context.spend('decodedBytes', count * components * 4, `${owner}, of ${count} elements,`);
  if (!sparse) return;
  checkRange(sparse.indices, sparse.count, Accessor.getComponentSize(sparse.indices.componentType));
  checkRange(sparse.values, sparse.count, size);
  if (sparse.count > count) fail('invalid-file', `${owner} has ${sparse.count} sparse values for ${count} elements`);
}

/** Makes sure that every view and accessor lies within its bytes, and that decoding them stays within the limits. */
export function checkLayout(json: GltfJson, buffers: readonly Uint8Array[], context: LoadContext): void {
  checkViews(json, buffers, context);
  for (const [index, accessor] of json.accessors.entries()) checkAccessor(json, accessor, `accessor ${index}`, context);
  json.meshes.forEach((mesh, index) => {
    const owner = label('mesh', index, mesh.name);
    for (const { attributes, indices, extensions } of mesh.primitives) {
      const draco = extensions.KHR_draco_mesh_compression;
      if (!draco) continue;
      at(json.bufferViews, draco.bufferView, 'buffer view', owner);
      if (indices !== undefined) at(json.accessors, indices, 'accessor', owner);
      for (const semantic of Object.keys(draco.attributes)) {
        if (attributes[semantic] === undefined) delete draco.attributes[semantic];
        else at(json.accessors, attributes[semantic], 'accessor', owner);
      }
    }
  });
}
