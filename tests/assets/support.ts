import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { createAssetProcessor, openAssets } from 'heddle/assets';
import sharp from 'sharp';
import { onTestFinished } from 'vitest';
import { folderWith, writeFiles } from '../support/folders.js';

export const SCRIPTED = new URL('./fixtures/scripted-builder.mjs', import.meta.url);

/** Sources and a cache in a folder of their own, with a processor that has the scripted builder. */
export async function projectWith(files, options = {}) {
  const root = folderWith({ 'source/.keep': '' });
  const [source, cache, log] = ['source', 'cache', 'log'].map((name) => join(root, name));
  writeFiles(source, files);
  const warnings = [];
  async function createProcessor(more = {}) {
    const onWarning = (message) => warnings.push(message);
    const processor = await createAssetProcessor({
      scanFolders: [source],
      cache,
      builders: [SCRIPTED],
      concurrency: 1,
      onWarning,
      ...options,
      ...more,
    });
    onTestFinished(() => processor.dispose());
    return processor;
  }
  const processor = await createProcessor();
  return {
    ...{ root, source, cache, warnings, processor, createProcessor },
    /** Writes files, and builds. */
    build(changes = {}) {
      writeFiles(source, changes);
      return processor.build();
    },
    /** The sources whose jobs have started since the last call, in order. */
    ran() {
      const lines = existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : [];
      rmSync(log, { force: true });
      return lines;
    },
    product: (path, platform = 'pc') => readFileSync(join(cache, platform, path), 'utf8'),
    products: () => filesIn(join(cache, 'pc')),
    open: (more?) => openAssets(cache, more),
  };
}

export function filesIn(folder) {
  const entries = existsSync(folder) ? readdirSync(folder, { recursive: true, withFileTypes: true }) : [];
  return entries
    .flatMap((entry) => (entry.isFile() ? relative(folder, join(entry.parentPath, entry.name)) : []))
    .sort();
}

/** A PNG whose bytes come from a function of the pixel and the channel. */
export function png(width, height, byteAt) {
  const pixels = Uint8Array.from({ length: 4 * width * height }, (_, at) =>
    at % 4 === 3 ? 255 : byteAt((at >> 2) % width, Math.floor((at >> 2) / width), at % 4),
  );
  return sharp(pixels, { raw: { width, height, channels: 4 } })
    .png()
    .toBuffer();
}

export const solidPng = (color, size = 4) =>
  sharp({ create: { width: size, height: size, channels: 4, background: color } })
    .png()
    .toBuffer();

/** An unlit material whose colour is its image's times what the included file says. */
export const glowFiles = async () => ({
  'glow/red.material': { materialType: '../types/glow.materialtype', propertyValues: { 'look.image': 'white.png' } },
  'glow/white.png': await solidPng('#ffffff'),
  'types/glow.materialtype': {
    propertyLayout: { propertyGroups: [{ name: 'look', properties: [{ name: 'image', type: 'Image' }] }] },
    lightingModel: 'Unlit',
    materialShaderCode: 'glow.wgsl',
  },
  'types/glow.wgsl': `#include "tint.wgsl"
    fn surface(input: Fragment) -> Surface {
      var result = defaultSurface(input);
      result.baseColor = tint() * sample_look_image(input.uv0).rgb;
      return result;
    }`,
  'types/tint.wgsl': tint('1, 0, 0'),
});

export const tint = (color) => `fn tint() -> vec3f {\n  return vec3f(${color});\n}`;

export const messagesOf = ({ failures }) => failures.map(({ result, message }) => `${result} ${message}`);
