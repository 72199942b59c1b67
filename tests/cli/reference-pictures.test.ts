import { readdirSync, readFileSync } from 'node:fs';
import { loadGltf } from 'heddle';
import { beforeAll, describe, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { lacksSharedFiles, sharedPath } from '../support/shared-files.js';
import { usePictures } from './support.js';

const { difference, readPng } = lacksSharedFiles ? {} : await import(sharedPath('check-pictures.mjs'));
const cases = lacksSharedFiles ? [] : JSON.parse(readFileSync(sharedPath('pictures/cases.json'), 'utf8'));

function compareWithReferences(chosen, options) {
  const pictures = usePictures(options);
  test.each(chosen)('$name matches its reference', async ({ name, model, args }) => {
    const { pixels } = await pictures.draw(sharedPath(`data/models/${model}`), args);
    expect(difference(pixels, readPng(sharedPath(`pictures/${name}.png`)))).toBeUndefined();
  });
}

describe.skipIf(lacksSharedFiles)('the reference pictures', () => compareWithReferences(cases, { workers: 1 }));

describe.skipIf(lacksSharedFiles)('on a device with no optional features and default limits', () => {
  const sample =
    /^(BoxTextured-lit|SimpleInstancing|AlphaBlendModeTest|NormalTangentTest-normal|Fox-clip0|SimpleMorph)/;
  compareWithReferences(
    cases.filter(({ name }) => sample.test(name)),
    { optionalFeatures: false },
  );
});

describe.skipIf(lacksSharedFiles)('the public models', () => {
  const pictures = usePictures({ backend: 'null' });
  const paths = lacksSharedFiles
    ? []
    : readdirSync(sharedPath('data/models'), { recursive: true }).filter((path) => /\.gl(b|tf)$/.test(path));
  let drawsWithoutModel: number;
  beforeAll(async () => {
    const empty = 'data:,{"asset":{"version":"2.0"}}';
    drawsWithoutModel = (await pictures.draw(empty, '--size 16x16')).statistics.draws;
  });
  const mustBeRefused = (path) => /Compatibility_0[45]/.test(path);

  test.each(paths.filter((path) => !mustBeRefused(path)))(
    '%s draws by default with no validation error',
    async (path) => {
      const { statistics } = await pictures.draw(sharedPath(`data/models/${path}`), '--size 16x16');
      expect(statistics.draws).toBeGreaterThan(drawsWithoutModel);
    },
  );

  test.each(paths.filter(mustBeRefused))('%s is refused', async (path) => {
    expect((await failure(loadGltf(sharedPath(`data/models/${path}`)))).code).toBe('unsupported');
  });
});
