import type { Buffer } from '../../rhi/buffers/buffer.js';
import type { Image } from '../../rhi/images/image.js';
import type { QueryPool } from '../../rhi/queries/query-pool.js';
import { recordJob } from '../../shared/jobs.js';
import type { Runtime, RuntimeOptions } from '../runtime.js';
import type { Capture } from './read-capture.js';
import { recordList } from './record-list.js';
import { type RestoredObject, restoreObjects } from './restore-objects.js';

/** What a runtime needs to replay. With this partition each item, which is one captured list, gets a context of its own. */
export const REPLAY_OPTIONS = {
  workers: 0,
  checkGpuErrors: true,
  partition: { attachmentCost: 0, commandListCostThresholdMin: 1, commandListsPerScopeMax: 65_536 },
} satisfies RuntimeOptions;

/**
 * Runs the captured frame through the frame graph, and returns its objects as the frame leaves them. Every attachment
 * is an import, so none is aliased or discarded, and one that began empty is new and so all zero.
 */
export async function replayFrame(capture: Capture, runtime: Runtime): Promise<RestoredObject[]> {
  const { attachments, scopes } = capture.manifest;
  const objects = await restoreObjects(capture, runtime.rhi);
  const handles = objects.map(({ handle }) => handle);
  const job = recordJob<number>('replay', (commands, { first, end }, step) => {
    for (let item = first; item < end; item++) {
      const list = scopes[step].lists[item];
      commands.beginItem(item);
      recordList(commands, capture.wordsAt(list.commands), capture.bytesAt(list.constants), handles);
    }
  });

  await runtime.frame((graph) => {
    for (const { id, object } of attachments) {
      const resource = objects[object] as Image | Buffer;
      if (resource.kind === 'image') graph.attachments.importImage(id, resource);
      else graph.attachments.importBuffer(id, resource);
    }
    scopes.forEach(({ id, uses, queries, lists }, step) => {
      graph.addScope(id, (scope) => {
        scope.keep();
        if (step > 0) scope.executeAfter(scopes[step - 1].id);
        for (const { attachment, usage, options } of uses) scope.useAttachment(attachment, usage, options);
        for (const { object, first, last, access } of queries)
          scope.useQueryPool(objects[object] as QueryPool, { first, last, access });
        if (lists.length === 0) return;
        scope.setEstimatedItemCount(lists.length);
        scope.record(job, step);
      });
    });
  });
  return objects;
}
