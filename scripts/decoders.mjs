// Puts the WebAssembly decoders where src/gltf/host-*.ts look for them.
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';

const NOTICE = `basis_transcoder.* is Basis Universal, copyright Binomial LLC: https://github.com/BinomialLLC/basis_universal
draco_decoder_gltf.* is Draco, copyright The Draco Authors: https://github.com/google/draco
Both are under the Apache License 2.0: https://www.apache.org/licenses/LICENSE-2.0
`;

/** Basis Universal publishes no transcoder on npm. three.js carries its build, so that is where ours is taken from. */
export function copyDecoders(root) {
  const basis = `${root}/node_modules/three/examples/jsm/libs/basis/basis_transcoder`;
  const draco = `${root}/node_modules/draco3dgltf/draco_decoder_gltf`;
  for (const folder of ['decoders', 'browser']) {
    mkdirSync(`${root}/dist/${folder}`, { recursive: true });
    copyFileSync(`${basis}.wasm`, `${root}/dist/${folder}/basis_transcoder.wasm`);
    writeFileSync(`${root}/dist/${folder}/NOTICE.txt`, NOTICE);
  }
  copyFileSync(`${basis}.js`, `${root}/dist/decoders/basis_transcoder.cjs`);
  copyFileSync(`${draco}.wasm`, `${root}/dist/browser/draco_decoder_gltf.wasm`);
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
