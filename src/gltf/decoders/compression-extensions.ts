// Named here, and not by a dynamic import of the package, so that a bundler drops the package's other extensions.
export { EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
