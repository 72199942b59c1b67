// Puts the WebAssembly decoders where src/gltf/host-*.ts look for them.
import { copyFileSync, mkdirSync } from 'node:fs';

/** Basis Universal publishes no transcoder on npm. three.js carries its build, so that is where ours is taken from. */
export function copyDecoders(root) {
  const basis = `${root}/node_modules/three/examples/jsm/libs/basis/basis_transcoder`;
  const draco = `${root}/node_modules/draco3dgltf/draco_decoder_gltf`;
  // Node loads the transcoder from here too, so that the package holds it once.
  const folder = `${root}/dist/browser`;
  mkdirSync(folder, { recursive: true });
  copyFileSync(`${basis}.js`, `${folder}/basis_transcoder.cjs`);
  copyFileSync(`${basis}.wasm`, `${folder}/basis_transcoder.wasm`);
  copyFileSync(`${draco}.wasm`, `${folder}/draco_decoder_gltf.wasm`);
}

/** The decoders and gltf-transform name Node's modules in branches that a browser never takes. Ours may not. */
export const browserDecoders = {
  name: 'browser-decoders',
  setup(build) {
    build.onResolve({ filter: /^(node:)?(fs|path)$/ }, ({ importer }) =>
      /draco3dgltf|basis_transcoder|gltf-transform/.test(importer)
        ? { path: 'nothing', namespace: 'empty' }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'empty' }, () => ({ contents: '' }));
  },
};
