// The asset pipeline's two ratios. Build the package first: `npm run build && npx tsx bench/assets.ts [MODEL.glb]`.

import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Document, NodeIO } from '@gltf-transform/core';
import { createRenderer, createSphere, loadGltf, type Model } from 'heddle';
import { openAssets } from 'heddle/assets';
import sharp from 'sharp';

const BIN = fileURLToPath(new URL('../dist/node/bin.js', import.meta.url));
const SOURCES = 5000;
const ROUNDS = 7;

const median = (values: number[]): number => [...values].sort((a, b) => a - b)[values.length >> 1];
const ms = (value: number): string => `${value.toFixed(0)} ms`;

/** The whole command, its start-up included. */
function build(folder: string, expected: { built?: number; upToDate?: number }): number {
  const start = performance.now();
  const output = execFileSync(
    process.execPath,
    [BIN, 'assets', 'build', 'source', '--cache', 'cache', '--json', '-q'],
    { cwd: folder },
  );
  const time = performance.now() - start;
  const { built, upToDate } = JSON.parse(String(output));
  if (built !== (expected.built ?? 0) || upToDate !== (expected.upToDate ?? 0))
    throw new Error(`unexpected: ${built} built, ${upToDate} up to date`);
  return time;
}

/** Waves with a little grain, so that it compresses about as a painted texture does. */
function pattern(size: number, seed: number): Promise<Buffer> {
  const pixels = Uint8Array.from({ length: 3 * size * size }, (_, at) => {
    const [x, y] = [Math.floor(at / 3) % size, Math.floor(at / 3 / size)];
    return 128 + 100 * Math.sin(x / (20 + seed) + (at % 3)) * Math.cos(y / 31) + (Math.imul(at, 0x9e3779b1) >>> 30);
  });
  return sharp(pixels, { raw: { width: size, height: size, channels: 3 } })
    .png()
    .toBuffer();
}

/** A sphere with three PNG textures of 2048 × 2048. */
async function texturedSphere(): Promise<Uint8Array> {
  const document = new Document();
  const buffer = document.createBuffer();
  const { positions, normals, uvs, indices = [] } = createSphere({ segments: 128 }).data;
  const accessor = (type: 'SCALAR' | 'VEC2' | 'VEC3', array: Float32Array<ArrayBuffer> | Uint32Array<ArrayBuffer>) =>
    document.createAccessor().setBuffer(buffer).setType(type).setArray(array);
  const texture = async (seed: number) =>
    document
      .createTexture()
      .setMimeType('image/png')
      .setImage(await pattern(2048, seed));
  const material = document
    .createMaterial()
    .setBaseColorTexture(await texture(0))
    .setMetallicRoughnessTexture(await texture(7))
    .setOcclusionTexture(await texture(13));
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', Float32Array.from(positions)))
    .setAttribute('NORMAL', accessor('VEC3', Float32Array.from(normals ?? [])))
    .setAttribute('TEXCOORD_0', accessor('VEC2', Float32Array.from(uvs ?? [])))
    .setIndices(accessor('SCALAR', Uint32Array.from(indices)))
    .setMaterial(material);
  document.createScene().addChild(document.createNode().setMesh(document.createMesh().addPrimitive(primitive)));
  return new NodeIO().writeBinary(document);
}

/** From the call that loads to the first complete picture, on a renderer that has its pipelines. */
async function measureModel(folder: string, given: string | undefined): Promise<void> {
  const path = join(folder, 'source/model.glb');
  if (given) copyFileSync(given, path);
  else writeFileSync(path, await texturedSphere());
  build(folder, { built: 1 });
  const loaders = [() => loadGltf(path), async () => (await openAssets(join(folder, 'cache'))).loadModel('model.glb')];

  // The null back end draws nothing, so it leaves out the levels that a GPU makes for the .glb.
  for (const backend of ['auto', 'null'] as const) {
    await using renderer = await createRenderer({
      width: 128,
      height: 128,
      workers: 0,
      samples: 1,
      shadows: false,
      backend,
    });
    using scene = renderer.createScene();
    const measure = async (load: () => Promise<Model>) => {
      const start = performance.now();
      using model = await load();
      const object = scene.add(model);
      await renderer.render(scene);
      const { data } = await renderer.readPixels();
      const time = performance.now() - start;
      object.remove();
      return { time, data };
    };
    const rounds = [];
    for (let round = 0; round <= ROUNDS; round++) rounds.push([await measure(loaders[0]), await measure(loaders[1])]);
    const [source, built] = [0, 1].map((side) => median(rounds.slice(1).map((round) => round[side].time)));
    const [{ data: expected }, { data: drawn }] = rounds[1];
    const difference = expected.reduce((most, value, at) => Math.max(most, Math.abs(value - drawn[at])), 0);
    const pictures = backend === 'null' ? '' : `; the pictures differ by at most ${difference} of 255`;
    console.log(
      `model, ${backend} back end: .glb ${ms(source)}, built ${ms(built)}: ${(source / built).toFixed(1)} times as fast${pictures}`,
    );
  }
}

/** Small images and materials, half of each, so that little of the first build is real work. */
async function measureCheck(folder: string): Promise<void> {
  const image = await pattern(32, 0);
  for (let index = 0; index < SOURCES / 2; index++) {
    const parent = join(folder, 'source', String(index % 50));
    const material = { materialType: 'heddle/StandardPBR', propertyValues: { baseColorTexture: `${index}.png` } };
    mkdirSync(parent, { recursive: true });
    writeFileSync(join(parent, `${index}.png`), image);
    writeFileSync(join(parent, `${index}.material`), JSON.stringify(material));
  }
  const first = build(folder, { built: SOURCES });
  const again = median(Array.from({ length: ROUNDS }, () => build(folder, { upToDate: SOURCES })));
  console.log(`${SOURCES} sources: first build ${ms(first)}, check ${ms(again)}: ${(again / first).toFixed(3)} of it`);
}

const root = mkdtempSync(join(tmpdir(), 'heddle-bench-'));
try {
  for (const name of ['model', 'many']) mkdirSync(join(root, name, 'source'), { recursive: true });
  await measureModel(join(root, 'model'), process.argv[2]);
  await measureCheck(join(root, 'many'));
} finally {
  rmSync(root, { recursive: true, force: true });
}
