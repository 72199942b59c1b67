import type { GltfData } from '../../gltf/gltf-data.js';

// What the packed products hold. A string that names another product is its path.

export interface ModelTexture {
  name: string;
  /** A texture product, or a KTX2 file, whose format is chosen for the device. */
  product: string;
  srgb: boolean;
  sampler: GPUSamplerDescriptor;
  mipmaps: boolean;
}

export interface ModelProduct extends Pick<GltfData, 'name' | 'nodes' | 'materials' | 'skins' | 'variants'> {
  /** A packed list of geometries. */
  meshes: string;
  /** One packed motion each. */
  motions: string[];
  textures: ModelTexture[];
}

/** A shader, material type, material or pass, with all the text that it was checked with. */
export interface SourceProduct {
  /** UTF-8 text by path, its own source among it. */
  files: [path: string, text: string][];
  /** The sources of the textures that it names. */
  images: string[];
}
