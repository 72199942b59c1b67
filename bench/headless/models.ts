import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Document, NodeIO } from '@gltf-transform/core';
import sharp from 'sharp';

const RINGS = 16;
const TEXTURE_SIDE = 128;

/** A lumpy ball of 512 triangles, with a motion. Each has its own shape and colour, and two in three their own texture. */
async function createModel(seed: number): Promise<Uint8Array> {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type: 'SCALAR' | 'VEC2' | 'VEC3', array: Float32Array<ArrayBuffer> | Uint16Array<ArrayBuffer>) =>
    document.createAccessor('', buffer).setType(type).setArray(array);
  const [positions, normals, uvs, indices]: number[][] = [[], [], [], []];
  for (let ring = 0; ring <= RINGS; ring++) {
    for (let step = 0; step <= RINGS; step++) {
      const [down, round] = [(Math.PI * ring) / RINGS, (2 * Math.PI * step) / RINGS];
      const normal = [Math.sin(down) * Math.cos(round), Math.cos(down), Math.sin(down) * Math.sin(round)];
      positions.push(...normal.map((value) => value * (1 + 0.2 * Math.sin(seed + 5 * down))));
      normals.push(...normal);
      uvs.push(step / RINGS, ring / RINGS);
      const at = ring * (RINGS + 1) + step;
      if (ring < RINGS && step < RINGS)
        indices.push(at, at + 1, at + RINGS + 1, at + 1, at + RINGS + 2, at + RINGS + 1);
    }
  }
  const material = document
    .createMaterial()
    .setBaseColorFactor([(seed * 0.37) % 1, 0.5, 0.8, 1])
    .setMetallicFactor(seed % 2);
  if (seed % 3 !== 2) {
    const pixels = Uint8Array.from({ length: 3 * TEXTURE_SIDE ** 2 }, (_, at) => at * (seed + 1));
    const png = await sharp(pixels, { raw: { width: TEXTURE_SIDE, height: TEXTURE_SIDE, channels: 3 } })
      .png()
      .toBuffer();
    material.setBaseColorTexture(document.createTexture().setImage(png).setMimeType('image/png'));
  }
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', Float32Array.from(positions)))
    .setAttribute('NORMAL', accessor('VEC3', Float32Array.from(normals)))
    .setAttribute('TEXCOORD_0', accessor('VEC2', Float32Array.from(uvs)))
    .setIndices(accessor('SCALAR', Uint16Array.from(indices)))
    .setMaterial(material);
  const node = document.createNode().setMesh(document.createMesh().addPrimitive(primitive));
  const sampler = document
    .createAnimationSampler()
    .setInput(accessor('SCALAR', Float32Array.of(0, 1)))
    .setOutput(accessor('VEC3', Float32Array.of(0, 0, 0, 0, 1, 0)));
  const channel = document
    .createAnimationChannel()
    .setTargetNode(node)
    .setTargetPath('translation')
    .setSampler(sampler);
  document.createAnimation().addSampler(sampler).addChannel(channel);
  document.createScene().addChild(node);
  return new NodeIO().writeBinary(document);
}

/** Makes the folder, and gives the models' paths. */
export async function writeModels(folder: string, count: number): Promise<string[]> {
  mkdirSync(folder);
  const paths = Array.from({ length: count }, (_, seed) => join(folder, `${seed}.glb`));
  for (const [seed, path] of paths.entries()) writeFileSync(path, await createModel(seed));
  return paths;
}
