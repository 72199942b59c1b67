import { listFiles } from '#host/settings/files';
import { Specializations } from './folder.js';
import type { FolderMerge, SettingsRegistry } from './settings-registry.js';

export const USER_PATH = '/O3DE/Runtime/FilePaths/SourceProjectUserPath';

/** The folders that may each hold a `Registry` folder. */
export interface StartupFolders {
  engine?: string;
  /** Dependencies first. */
  gems?: readonly string[];
  project?: string;
  /** The user's own, for every project. */
  user?: string;
  tags?: Iterable<string>;
  platform?: string;
}

/**
 * Merges the `Registry` folders that exist, so that later ones win: engine, gems, project, user, and the project's
 * `user` folder, whose path it also stores. Apply the command line after this. Any thread. Node only.
 */
export function mergeStartupFolders(registry: SettingsRegistry, folders: StartupFolders): FolderMerge {
  const { engine, gems = [], project, user, platform } = folders;
  const tags = new Specializations(folders.tags);
  const projectUser = project && `${project}/user`;
  if (projectUser) registry.setString(USER_PATH, projectUser);
  const results = [engine, ...gems, project, user, projectUser]
    .filter((folder) => folder && listFiles(`${folder}/Registry`))
    .map((folder) => registry.mergeSettingsFolder(`${folder}/Registry`, tags, platform));
  return { merged: results.flatMap(({ merged }) => merged), errors: results.flatMap(({ errors }) => errors) };
}
