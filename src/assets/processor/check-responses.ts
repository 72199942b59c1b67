import { constants, copyFileSync, lstatSync, mkdirSync, realpathSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import * as v from 'valibot';
import { fail } from '../../shared/errors.js';
import type { CreateJobsRequest, CreateJobsResponse, JobResult, ProcessJobRequest } from '../builder.js';
import { isContained } from '../catalog.js';
import { hashFile } from './file-hashes.js';
import { isBelow } from './paths.js';
import type { ProductRecord } from './records.js';

/** How a job ended, as its thread tells the processor. */
export interface JobOutcome {
  result: JobResult;
  message?: string;
  warnings?: string[];
  products?: ProductRecord[];
  sourcesToReprocess?: string[];
}

const strings = v.optional(v.array(v.string()));
const lowerCase = (pattern: RegExp, what: string) =>
  v.pipe(v.string(), v.regex(pattern, `expected ${what}`), v.toLowerCase());

const analysisSchema = v.strictObject({
  result: v.picklist(['success', 'failed']),
  message: v.optional(v.string()),
  sourceFileDependencyList: strings,
  jobs: v.optional(
    v.array(
      v.strictObject({
        jobKey: v.string(),
        platform: v.string(),
        jobParameters: v.optional(v.custom<Record<string, unknown>>((value) => typeof value === 'object')),
        priority: v.optional(v.pipe(v.number(), v.finite())),
        additionalFingerprintInfo: v.optional(v.string()),
        jobDependencies: v.optional(
          v.array(
            v.strictObject({
              sourceFile: v.string(),
              jobKey: v.string(),
              platform: v.optional(v.string()),
              type: v.picklist(['fingerprint', 'order', 'orderOnly', 'orderOnce']),
            }),
          ),
        ),
      }),
    ),
  ),
});

const outcomeSchema = v.strictObject({
  resultCode: v.optional(v.picklist(['success', 'failed', 'crashed', 'cancelled', 'networkIssue']), 'failed'),
  message: v.optional(v.string()),
  warnings: strings,
  sourcesToReprocess: strings,
  outputProducts: v.optional(
    v.array(
      v.strictObject({
        productFileName: v.string(),
        productAssetType: lowerCase(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i, 'a UUID'),
        productSubID: v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(2 ** 32 - 1)),
        productDependencies: v.optional(v.array(lowerCase(/^[\da-f-]{36}:\d+$/i, 'an asset id, UUID:SUBID'))),
        pathDependencies: v.optional(
          v.array(v.strictObject({ path: v.string(), type: v.picklist(['productFile', 'sourceFile']) })),
        ),
        dependenciesHandled: v.optional(v.boolean()),
      }),
    ),
    [],
  ),
});

function check<Schema extends v.GenericSchema>(
  schema: Schema,
  response: unknown,
  callback: string,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, response, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const field = v.getDotPath(issue) ?? 'the response';
  return fail('invalid-argument', `${callback} gave a bad response: ${field}: ${issue.message}`);
}

export function checkAnalysis(response: unknown, { enabledPlatforms }: CreateJobsRequest): CreateJobsResponse {
  const analysis = check(analysisSchema, response, 'createJobs');
  const names = new Set<string>();
  for (const { jobKey, platform } of analysis.jobs ?? []) {
    const name = `"${jobKey}" for ${platform}`;
    if (!enabledPlatforms.includes(platform))
      fail('invalid-argument', `the job ${name} has a platform that is not enabled`);
    if (names.has(name)) fail('invalid-argument', `there are two jobs ${name}`);
    names.add(name);
  }
  // As the state will hold it, so that the first build's fingerprints are those of the second.
  return JSON.parse(JSON.stringify(analysis));
}

/** The product's place in the cache, once it is a plain file in the job's own folder. */
function placeOf(name: string, { tempDirPath, fullPath, sourceFile }: ProcessJobRequest): string {
  const isCopy = name === fullPath;
  const path = isCopy ? sourceFile : relative(tempDirPath, resolve(tempDirPath, name)).replaceAll(sep, '/');
  const leaves = (): never => fail('access-denied', `the product "${name}" is outside tempDirPath, and so the cache`);
  if (!isContained(path)) leaves();
  const file = join(tempDirPath, path);
  if (isCopy) {
    mkdirSync(dirname(file), { recursive: true });
    copyFileSync(fullPath, file, constants.COPYFILE_FICLONE);
  }
  const status = lstatSync(file, { throwIfNoEntry: false });
  if (!status?.isFile()) fail('not-found', `the product "${name}" ${status ? 'is no plain file' : 'was not written'}`);
  return isBelow(realpathSync(file), tempDirPath) ? path : leaves();
}

export function checkOutcome(response: unknown, request: ProcessJobRequest): JobOutcome {
  const {
    resultCode,
    message,
    warnings = [],
    outputProducts,
    sourcesToReprocess,
  } = check(outcomeSchema, response ?? {}, 'processJob');
  if (resultCode !== 'success') return { result: resultCode, message, warnings };
  if (outputProducts.length === 0) fail('invalid-argument', 'it made no products');

  const taken = new Set<string | number>();
  const products = outputProducts.map((product): ProductRecord => {
    const path = placeOf(product.productFileName, request);
    const { productSubID: subId, productAssetType: type, productDependencies: ids, pathDependencies: paths } = product;
    if (taken.has(subId)) fail('invalid-argument', `two of its products have the sub id ${subId}`);
    if (taken.has(path.toLowerCase())) fail('invalid-argument', `two of its products have the path "${path}"`);
    taken.add(subId).add(path.toLowerCase());
    if (!product.dependenciesHandled)
      warnings.push(`"${path}" lacks dependenciesHandled, so a bundle may miss what it needs`);
    const file = join(request.tempDirPath, path);
    return { path, type, subId, size: lstatSync(file).size, hash: hashFile(file), ids, paths };
  });
  return { result: 'success', warnings, products, sourcesToReprocess };
}
