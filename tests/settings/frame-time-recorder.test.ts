import { readdirSync, readFileSync } from 'node:fs';
import { FrameTimeRecorder, SettingsRegistry } from 'heddle/settings';
import { expect, it } from 'vitest';
import { folderWith } from '../support/folders.js';

function setUp(keys, { hasUserPath = true, ...options } = {}) {
  const user = folderWith();
  const log = [];
  const settings = new SettingsRegistry({ onWarning: (message) => log.push(message) });
  settings.setObject('/O3DE/Performance/FrameTimeRecording', keys);
  if (hasUserPath) settings.setString('/O3DE/Runtime/FilePaths/SourceProjectUserPath', user);
  settings.registerCommand('quit', () => log.push('quit'));
  return {
    user,
    log,
    recorder: new FrameTimeRecorder(settings, options),
    output: `${user}/Scripts/PerformanceBenchmarks`,
  };
}

const dataOf = (path) => JSON.parse(readFileSync(path, 'utf8')).ClassData;

it('skips 100 frames, records 100 as LevelFrameTiming and quits, by default', () => {
  const gpuInfo = { description: 'a GPU', driverVersion: '1.2' };
  const { recorder, log, output } = setUp({ Activate: true }, { gpuInfo });
  expect(dataOf(`${output}/LevelFrameTiming/benchmark_metadata.json`)).toEqual({
    benchmarkName: 'LevelFrameTiming',
    gpuInfo,
  });
  for (let frame = 1; frame <= 199; frame++) recorder.recordFrame(frame);
  expect([recorder.isFinished, log]).toEqual([false, []]);
  for (const frame of [200, 201]) recorder.recordFrame(frame);
  expect([recorder.isFinished, log]).toEqual([true, ['quit']]);
  expect(readdirSync(`${output}/LevelFrameTiming`)).toHaveLength(101);
  expect(dataOf(`${output}/LevelFrameTiming/cpu_frame1_time.json`)).toEqual({ frameTime: 101 });
});

it('lets its keys win over its properties', () => {
  const keys = { DelayCount: 0, ProfileName: 'Short', QuitOnComplete: false, CaptureCount: 'many' };
  const { recorder, log, output } = setUp(keys, { activate: true, delayCount: 5, captureCount: 1 });
  recorder.recordFrame(2.5);
  expect(readdirSync(`${output}/Short`)).toEqual(['benchmark_metadata.json', 'cpu_frame1_time.json']);
  expect([recorder.isFinished, log]).toEqual([true, [expect.stringMatching(/CaptureCount" is not a count/)]]);
});

it.each([
  [{}, true, /Activate" is not true/],
  [{ Activate: true }, false, /SourceProjectUserPath" is not set/],
])('says why it records nothing with %j, and finishes at once', (keys, hasUserPath, reason) => {
  const { recorder, log, user } = setUp(keys, { hasUserPath });
  recorder.recordFrame(1);
  expect([recorder.isFinished, log, readdirSync(user)]).toEqual([true, [expect.stringMatching(reason), 'quit'], []]);
});

it('refuses a profile name that is a path', () => {
  expect(() => setUp({ Activate: true, ProfileName: '../out' })).toThrow(/not the name of a folder/);
});
