import { NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { MeshoptEncoder } from 'meshoptimizer';

/** A GltfBuilder's model as a GLB, compressed by the Draco or the meshopt extension. */
export async function compress(builder, Extension) {
  await MeshoptEncoder.ready;
  const io = new NodeIO().registerExtensions(ALL_EXTENSIONS).registerDependencies({
    'draco3d.encoder': await draco.createEncoderModule(),
    'meshopt.encoder': MeshoptEncoder,
  });
  const document = await io.readBinary(new Uint8Array(builder.glb()));
  document.createExtension(Extension).setRequired(true);
  return Buffer.from(await io.writeBinary(document));
}
