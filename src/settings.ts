export type { SettingsChange } from './settings/announcer.js';
export {
  type CommandLine,
  getCommandLineFromRegistry,
  parseCommandLine,
  storeCommandLineToRegistry,
} from './settings/command-line.js';
export { Specializations } from './settings/folder.js';
export { FrameTimeRecorder, type FrameTimeRecorderOptions } from './settings/frame-time-recorder.js';
export type { MergeFormat } from './settings/merge.js';
export { type Configurable, followSettings, type OptionsSection, readOptions } from './settings/options.js';
export type { SettingsReader, VisitedSetting } from './settings/settings-reader.js';
export { type FolderMerge, globalSettings, type MergeEvent, SettingsRegistry } from './settings/settings-registry.js';
export { mergeStartupFolders, type StartupFolders } from './settings/startup.js';
export type { Setting, SettingType } from './settings/value.js';
export type { Connection } from './shared/connection.js';
export { type ErrorCode, HeddleError, type WarningHandler } from './shared/errors.js';
