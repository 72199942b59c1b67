import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

const TEXT = '3f2b8c1e-7a54-4d09-b6e3-91c0d2a4f875';

export default {
  id: 'lift.text',
  name: 'Text',
  version: 1,
  patterns: ['*.txt'],
  assetTypes: { Text: TEXT },
  createJobs: ({ enabledPlatforms }) => ({
    result: 'success',
    jobs: enabledPlatforms.map((platform) => ({ jobKey: 'shout', platform })),
  }),
  async processJob({ sourceFile, fullPath, tempDirPath }) {
    const path = join(tempDirPath, sourceFile);
    await writeFile(path, (await readFile(fullPath, 'utf8')).toUpperCase());
    const product = { productFileName: path, productAssetType: TEXT, productSubID: 0, dependenciesHandled: true };
    return { resultCode: 'success', outputProducts: [product] };
  },
};
