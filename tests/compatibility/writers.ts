// Has today's code write what the first release wrote into first-release/reports.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createRuntime, dumpFrameGraph, ImagePool, ImageUsage } from 'heddle/graph';
import { expect } from 'vitest';
import { heddle } from '../cli/support.js';
import { folderWith } from '../support/folders.js';
import { frozen } from './frozen.js';

async function run(folder: string, ...words: string[]): Promise<string> {
  const { code, stdout, stderr } = await heddle(folder, ...words);
  expect(code, stderr).toBe(0);
  return stdout;
}

/** Each gives the texts of some reports, by their files' names. */
export const REPORTS: Record<string, () => Promise<Record<string, string>>> = {
  async render() {
    const folder = folderWith();
    const record = ['Activate=true', 'DelayCount=0', 'CaptureCount=1'].map(
      (setting) => `--regset=/O3DE/Performance/FrameTimeRecording/${setting}`,
    );
    const flags = '-o a.png --size 8x8 --samples 1 --show base-color --workers 0 --project-path .';
    const outputs = '--stats statistics.json --trace trace.json';
    await run(folder, 'render', frozen('project/assets/flag.gltf'), ...`${flags} ${outputs}`.split(' '), ...record);
    const times = ['benchmark_metadata.json', 'cpu_frame1_time.json'].map(
      (name) => `user/Scripts/PerformanceBenchmarks/LevelFrameTiming/${name}`,
    );
    const paths = ['statistics.json', 'trace.json', ...times];
    return Object.fromEntries(paths.map((path) => [path.split('/').at(-1), readFileSync(join(folder, path), 'utf8')]));
  },
  async assets() {
    const folder = folderWith({ 'assets/sky.hdr': readFileSync(frozen('project/assets/sky.hdr')) });
    return {
      'build.json': await run(folder, ...'assets build assets --cache cache --json'.split(' ')),
      'bundle.json': await run(folder, ...'assets bundle sky.hdr --cache cache -o a.bundle --json'.split(' ')),
    };
  },
  async stress() {
    return {
      'stress.json': await run(folderWith(), ...'stress --seed 1 --seconds 0.01 --workers 1 --json'.split(' ')),
    };
  },
};

/** A graph with an import, transients, a buffer, two scopes in one pass and one that is culled. */
export async function dumpOfGraph() {
  await using runtime = await createRuntime({ backend: 'null', workers: 0 });
  const shape = { width: 4, height: 4, format: 'rgba8unorm' } as const;
  const target = new ImagePool(runtime.rhi, { usage: ImageUsage.RENDER_ATTACHMENT }).createImage(shape);
  await runtime.frame((graph) => {
    const { attachments } = graph;
    const color = attachments.importImage('color', target);
    const depth = attachments.createTransientImage('depth', { ...shape, format: 'depth32float' });
    const counts = attachments.createTransientBuffer('counts', { size: 64 });
    graph.addScope('count', (scope) => {
      scope.setHardwareQueueClass('compute');
      scope.useShaderAttachment(counts, { access: 'write' });
    });
    graph.addScope('first', (scope) => {
      scope.useShaderAttachment(counts);
      scope.useColorAttachment(color, { clear: [0, 0, 0, 1] });
      scope.useDepthStencilAttachment(depth, { clear: 0 });
    });
    graph.addScope('second', (scope) => {
      scope.useColorAttachment(color);
      scope.useDepthStencilAttachment(depth);
    });
    graph.addScope('unused', (scope) => scope.useColorAttachment(attachments.createTransientImage('spare', shape)));
  });
  return JSON.parse(JSON.stringify(dumpFrameGraph(runtime)));
}
