import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { HeddleError } from '../../shared/errors.js';
import type {
  CreateJobsRequest,
  CreateJobsResponse,
  JobProduct,
  PathDependency,
  ProcessJobRequest,
  ProcessJobResponse,
} from '../builder.js';

/** One job for each platform. */
export function oneJob(jobKey: string, request: CreateJobsRequest, dependencies: string[] = []): CreateJobsResponse {
  const jobs = request.enabledPlatforms.map((platform) => ({ jobKey, platform }));
  return { result: 'success', sourceFileDependencyList: dependencies, jobs };
}

function writeParts(path: string, parts: Iterable<Uint8Array>): void {
  const file = openSync(path, 'w');
  try {
    for (const part of parts) writeFileSync(file, part);
  } finally {
    closeSync(file);
  }
}

/** The products of one job of a built-in builder. */
export class Outputs {
  readonly products: JobProduct[] = [];
  readonly warnings: string[] = [];

  constructor(readonly request: ProcessJobRequest) {}

  /** Writes a product whose path is the source's with `suffix`, and gives that path. */
  add(
    suffix: string,
    type: string,
    subId: number,
    parts: Uint8Array[],
    pathDependencies: PathDependency[] = [],
  ): string {
    const path = this.request.sourceFile + suffix;
    const file = join(this.request.tempDirPath, path);
    mkdirSync(dirname(file), { recursive: true });
    writeParts(file, parts);
    this.products.push({
      productFileName: path,
      productAssetType: type,
      productSubID: subId,
      pathDependencies,
      dependenciesHandled: true,
    });
    return path;
  }
}

/** A fault of the source is a failure. Anything else that `build` throws is a crash. */
export async function respond(
  request: ProcessJobRequest,
  build: (outputs: Outputs) => Promise<void>,
): Promise<ProcessJobResponse> {
  const outputs = new Outputs(request);
  try {
    await build(outputs);
    return { resultCode: 'success', outputProducts: outputs.products, warnings: outputs.warnings };
  } catch (error) {
    if (error instanceof HeddleError) return { resultCode: 'failed', message: error.message };
    throw error;
  }
}
