import type { GltfData } from '../../gltf/gltf-data.js';

// What the packed products hold. A string that names another product is its path. They are stored as they stand, so a
// change to one of these types, or to any that it uses, needs a new version and a reader for the old one.

export const MODEL = { magic: 'HDLM', version: 1 };
/** A list of `GeometryData`. */
export const MESHES = { magic: 'HDLG', version: 1 };
/** One `MotionData`. */
export const MOTION = { magic: 'HDLA', version: 1 };
export const SOURCE = { magic: 'HDLS', version: 1 };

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
