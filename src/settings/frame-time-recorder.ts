import { writeTextFile } from '#host/settings/files';
import { fail } from '../shared/errors.js';
import { CONSOLE_COMMANDS } from './announcer.js';
import type { SettingsRegistry } from './settings-registry.js';
import { USER_PATH } from './startup.js';

export const FRAME_TIME_RECORDING = '/O3DE/Performance/FrameTimeRecording';

/** The first five are defaults for the keys under `/O3DE/Performance/FrameTimeRecording`. */
export interface FrameTimeRecorderOptions {
  /** Default false. */
  activate?: boolean;
  /** Frames to skip first. Default 100. */
  delayCount?: number;
  /** Default 100. */
  captureCount?: number;
  /** Default `'LevelFrameTiming'`. */
  profileName?: string;
  /** Default true. */
  quitOnComplete?: boolean;
  gpuInfo?: { description: string; driverVersion: string };
  /** Hears why nothing is recorded. Default: the registry's `onWarning`. */
  log?: (message: string) => void;
  /** Stores one file. The default writes to disk, which a page cannot. */
  write?: (path: string, text: string) => void;
}

/** Writes the CPU time of a run of frames, a file for each. It reads its keys when it is made. Any thread. */
export class FrameTimeRecorder {
  private readonly registry: SettingsRegistry;
  private readonly write: (file: string, className: string, data: object) => void;
  private readonly captureCount: number;
  private readonly quits: boolean;
  /** The number of the last frame: it reaches 1 when the delay is over. */
  private frame: number;
  private hasFinished = false;

  constructor(registry: SettingsRegistry, options: FrameTimeRecorderOptions = {}) {
    const { write = writeTextFile, log = registry.onWarning } = options;
    const read = <T>(key: string, get: (pointer: string) => T | undefined, what: string): T | undefined => {
      const pointer = `${FRAME_TIME_RECORDING}/${key}`;
      const value = get.call(registry, pointer);
      if (value === undefined && registry.getType(pointer) !== 'none') {
        registry.onWarning(`"${pointer}" is not ${what}, so its default is used`);
      }
      return value;
    };
    const isActive = read('Activate', registry.getBool, 'true or false') ?? options.activate ?? false;
    const name = read('ProfileName', registry.getString, 'a string') ?? options.profileName ?? 'LevelFrameTiming';
    const userPath = registry.getString(USER_PATH);
    this.registry = registry;
    this.frame = -(read('DelayCount', registry.getUInt, 'a count') ?? options.delayCount ?? 100);
    this.captureCount = read('CaptureCount', registry.getUInt, 'a count') ?? options.captureCount ?? 100;
    this.quits = read('QuitOnComplete', registry.getBool, 'true or false') ?? options.quitOnComplete ?? true;
    this.write = (file, ClassName, ClassData) => {
      const text = JSON.stringify({ Type: 'JsonSerialization', Version: 1, ClassName, ClassData }, undefined, 2);
      write(`${userPath}/Scripts/PerformanceBenchmarks/${name}/${file}`, `${text}\n`);
    };

    if (!isActive || !userPath) {
      const reason = isActive ? `"${USER_PATH}" is not set` : `"${FRAME_TIME_RECORDING}/Activate" is not true`;
      log(`no frame times are recorded: ${reason}`);
      this.finish();
      return;
    }
    if (/[/\\]|^\.{0,2}$/.test(name))
      fail('invalid-argument', `the profile name "${name}" is not the name of a folder`);
    const gpuInfo = options.gpuInfo ?? { description: '', driverVersion: '' };
    this.write('benchmark_metadata.json', 'BenchmarkMetadata', { benchmarkName: name, gpuInfo });
    if (this.captureCount === 0) this.finish();
  }

  get isFinished(): boolean {
    return this.hasFinished;
  }

  /** Call once a frame, with the milliseconds of CPU time that it took. */
  recordFrame(frameTime: number): void {
    if (this.hasFinished || ++this.frame < 1) return;
    this.write(`cpu_frame${this.frame}_time.json`, 'CpuFrameTime', { frameTime });
    if (this.frame === this.captureCount) this.finish();
  }

  private finish(): void {
    this.hasFinished = true;
    if (this.quits) this.registry.setString(`${CONSOLE_COMMANDS}/quit`, '');
  }
}
