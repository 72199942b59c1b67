import { workerData } from 'node:worker_threads';
import { expose } from 'threads/worker';
import { HeddleError, messageOf } from '../../shared/errors.js';
import type { AssetBuilder, CreateJobsRequest, CreateJobsResponse, ProcessJobRequest } from '../builder.js';
import { checkAnalysis, checkOutcome, type JobOutcome } from './check-responses.js';
import { loadBuilders } from './load-builders.js';

/** What a builder thread does. Whatever a call throws is a crash. */
export interface BuilderApi {
  createJobs(builder: string, request: CreateJobsRequest): Promise<CreateJobsResponse>;
  processJob(request: Omit<ProcessJobRequest, 'signal'>): Promise<JobOutcome>;
  cancel(jobId: number): void;
}

export function serveBuilders(): void {
  // `threads` swallows these, and the job would hang. Without its listeners the thread dies, and the job fails at once.
  process.removeAllListeners('uncaughtException').removeAllListeners('unhandledRejection');
  // Standard output is for the command's own result.
  process.stdout.write = process.stderr.write.bind(process.stderr);

  const builders = loadBuilders(workerData as string[]);
  const builderOf = async (id: string): Promise<AssetBuilder> => (await builders).get(id) as AssetBuilder;
  let running: { jobId: number; controller: AbortController } | undefined;

  const api: BuilderApi = {
    async createJobs(builder, request) {
      const response = await (await builderOf(builder)).createJobs(request);
      try {
        return checkAnalysis(response, request);
      } catch (error) {
        return { result: 'failed', message: messageOf(error) };
      }
    },
    async processJob(fields) {
      running = { jobId: fields.jobId, controller: new AbortController() };
      const request = { ...fields, signal: running.controller.signal };
      // A copy, since the checks must see the folders that were given.
      const response = await (await builderOf(request.builderGuid)).processJob({ ...request });
      try {
        return checkOutcome(response, request);
      } catch (error) {
        if (error instanceof HeddleError) return { result: 'failed', message: error.message };
        throw error;
      }
    },
    cancel(jobId) {
      if (running?.jobId === jobId) running.controller.abort();
    },
  };
  expose(api);
}
