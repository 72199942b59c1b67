import { execFileSync } from 'node:child_process';

/** Builds the package, which workers and the command run from. Projects inherit this, so only the root does it. */
export default function setup(project) {
  if (project.isRootProject())
    execFileSync(process.execPath, ['scripts/build.mjs'], { cwd: project.config.root, stdio: 'inherit' });
}
