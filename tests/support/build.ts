/** Builds the package, which workers and the command run from. */
export default async function setup() {
  await import('../../scripts/build.mjs');
}
