// Gathers the licences of the third-party code that the build puts into dist.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** What is compiled into those packages and the decoders, and has no licence file there. The texts are in scripts/licenses. */
const INNER_PARTS = {
  'gl-matrix': 'gl-matrix, in @gltf-transform/core: https://github.com/toji/gl-matrix',
  draco: 'Draco, in draco_decoder_gltf.*: https://github.com/google/draco',
  'basis-universal': 'Basis Universal, in basis_transcoder.*: https://github.com/BinomialLLC/basis_universal',
  zstandard: 'Zstandard, in basis_transcoder.wasm: https://github.com/facebook/zstd',
  emscripten: "Emscripten's runtime, in both decoders: https://github.com/emscripten-core/emscripten",
  'apache-2.0': 'The Apache License 2.0',
};

const section = (title, text) => `${'='.repeat(80)}\n${title}\n\n${text.trimEnd()}\n`;

function packageSection(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled but has no licence file; add its licence to the notices`);
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8'));
  return section(`${name} ${version} (${license})`, texts.join('\n'));
}

/** The text of the notice, from esbuild's metafiles. */
export function notices(root, metafiles) {
  const inputs = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const packages = [...folders].filter((folder) => !folder.endsWith('/draco3dgltf')).sort();
  return [
    `Heddle\n\n${readFileSync(join(root, 'LICENSE'), 'utf8')}\nIts build holds the work of others, under their licences:\n`,
    ...packages.map((folder) => packageSection(join(root, folder))),
    ...Object.entries(INNER_PARTS).map(([file, title]) =>
      section(title, readFileSync(join(root, 'scripts/licenses', `${file}.txt`), 'utf8')),
    ),
  ].join('\n');
}
