import { execFileSync } from 'node:child_process';

/**
 * Builds the package, which workers and the command run from, unless HEDDLE_IS_BUILT says that it has just been.
 * Projects inherit this, so only the root does it.
 */
export default function setup(project) {
  if (project.isRootProject() && !process.env.HEDDLE_IS_BUILT)
    execFileSync(process.execPath, ['scripts/build.mjs'], { cwd: project.config.root, stdio: 'inherit' });
}
