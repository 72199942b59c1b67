import { Document, NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS, KHRDracoMeshCompression, KHRTextureBasisu } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { solidKtx2 } from '../../tests/support/gltf-builder.js';

export const COLOR = [255, 0, 255, 255];

/** A square of that colour, with its mesh in Draco and its texture in KTX2. */
export async function compressedSquare(): Promise<Uint8Array> {
  const document = new Document();
  for (const extension of [KHRDracoMeshCompression, KHRTextureBasisu]) {
    document.createExtension(extension).setRequired(true);
  }
  const buffer = document.createBuffer();
  const accessor = (type: 'SCALAR' | 'VEC2' | 'VEC3', array: Float32Array | Uint16Array) =>
    document.createAccessor('', buffer).setType(type).setArray(array);
  const texture = document.createTexture().setMimeType('image/ktx2').setImage(solidKtx2(4, COLOR));
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', Float32Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0)))
    .setAttribute('TEXCOORD_0', accessor('VEC2', Float32Array.of(0, 0, 1, 0, 1, 1, 0, 1)))
    .setIndices(accessor('SCALAR', Uint16Array.of(0, 1, 2, 0, 2, 3)))
    .setMaterial(document.createMaterial().setBaseColorTexture(texture));
  document.createScene().addChild(document.createNode().setMesh(document.createMesh().addPrimitive(primitive)));
  const dependencies = { 'draco3d.encoder': await draco.createEncoderModule() };
  return new NodeIO().registerExtensions(ALL_EXTENSIONS).registerDependencies(dependencies).writeBinary(document);
}
