import type { CodeFiles } from './launch.js';

export const MANIFEST_VERSION = 1;

/** `app.json`: all that a page needs to start a project. Its code is in `code/`. */
export interface Manifest {
  version: number;
  name: string;
  level: string;
  /** The URL of a cache or a bundle, from the page. */
  assets: string;
  code: CodeFiles;
  /** The merged registry, as JSON. */
  settings: string;
  /** Only from `heddle run`, which sends the manifest again at `events` after each change. */
  live?: { assetVersion: number; problems: string[] };
}

/** `entry` is the file in `code/` that calls `runPage`. */
export const pageHtml = (entry: string): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Heddle</title>
<link rel="icon" href="data:,">
<style>
  body { margin: 0; overflow: hidden; background: #101218 }
  canvas { display: block; width: 100vw; height: 100vh; touch-action: none }
  output { position: fixed; inset: auto 0 0; max-height: 40vh; overflow: auto; padding: 12px 16px; white-space: pre-wrap;
    font: 14px/1.5 ui-monospace, monospace; color: #ffd9d4; background: #3a1214e6 }
  output:empty { display: none }
</style>
<canvas></canvas>
<output></output>
<script type="module" src="code/${entry}"></script>
</html>
`;
