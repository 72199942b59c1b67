import { type CommandEncoder, type Range, recordJob } from 'heddle/worker';
import { describe, expect, test } from 'vitest';
import { useBench } from './support.js';

const bench = useBench({ checkJobs: true });
let jobCount = 0;

/** The warnings of two frames of a scope with 40 items. */
async function warningsOf(record: (commands: CommandEncoder, range: Range) => void): Promise<string[]> {
  const [pipeline, color, id] = [bench.dots(), bench.image(), `tiles ${jobCount++}`];
  await pipeline.ready;
  const job = recordJob(id, (commands, range) => {
    commands.setPipeline(pipeline.handle);
    record(commands, range);
  });
  for (const _ of [1, 2]) {
    await bench.frame((graph) => {
      graph.attachments.importImage('color', color);
      graph.addScope(id, (scope) => {
        scope.useColorAttachment('color');
        scope.setEstimatedItemCount(40);
        scope.record(job, undefined);
      });
    });
  }
  return bench.warnings.splice(0);
}

const each =
  (draw: (commands: CommandEncoder, item: number, first: number) => void) =>
  (commands, { first, end }) => {
    for (let item = first; item < end; item++) draw(commands, item, first);
  };

describe('checkJobs names, once, the scope of a job that', () => {
  let calls = 0;
  test.each([
    ['counts from the start of its range', each((c, item, first) => c.draw(3, 1, 0, item - first)), 'split'],
    ['drops the last item of its range', (c, { first, end }) => c.draw(3, end - first - 1, 0, first), 'split'],
    [
      'leaves a scissor to later items',
      each((c, item) => {
        if (item === 0) c.setScissorRect(0, 0, 2, 2);
        c.draw(3);
      }),
      'split',
    ],
    [
      'puts its range in its constants',
      each((c, _, first) => {
        c.setConstants(0, Float32Array.of(1, first));
        c.draw(3);
      }),
      'split',
    ],
    ['keeps a count of its own', each((c) => c.draw(3, 1, 0, calls++)), 'when or where it runs'],
  ])('%s', async (_, record, cause) => {
    expect(await warningsOf(record)).toEqual([expect.stringMatching(new RegExp(`^scope "tiles \\d+": .*${cause}`))]);
  });
});

describe('checkJobs says nothing of a job that', () => {
  test.each([
    ['draws each item', each((c, item) => c.draw(3, 1, 0, item))],
    ['draws its range as instances', (c, { first, end }) => c.draw(3, end - first, 0, first)],
    ['draws its range as vertices', (c, { first, end }) => c.draw(3 * (end - first), 1, 3 * first)],
    [
      'sets state and constants for each item, and marks where it starts',
      each((c, item, first) => {
        if (item === first) c.insertDebugMarker(`from ${first}`);
        c.setScissorRect(0, 0, item % 2 ? 4 : 2, 4);
        if (item % 3 === 0) c.setConstants(0, new Float32Array(100).fill(item));
        c.draw(3);
      }),
    ],
  ])('%s', async (_, record) => {
    expect(await warningsOf(record)).toEqual([]);
  });
});
