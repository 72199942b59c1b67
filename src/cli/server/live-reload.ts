import { mkdtempSync, rmSync, statSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { filesNamedBy } from '../../assets/builders/named-files.js';
import { type AssetProcessor, createAssetProcessor } from '../../assets/processor/asset-processor.js';
import { isBelow } from '../../assets/processor/cache.js';
import { fail } from '../../shared/errors.js';
import type { LiveState } from '../../viewer/viewer-start.js';
import { printError, printWarning } from '../terminal.js';
import { folderRoute, type Route } from './local-server.js';

/** A model has few files, and they may be anywhere, so they are polled. */
const POLL_MS = 150;

function stampOf(path: string): string {
  try {
    const { size, mtimeMs, ctimeMs } = statSync(path);
    return `${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return '';
  }
}

/** Tells the viewer's pages, at `/events`, when what they show has changed. Built assets are at `/assets/`. */
export class LiveReload {
  readonly routes: Route[] = [
    ({ pathname }) => (pathname === '/events' ? (response) => this.join(response) : undefined),
  ];
  private readonly pages = new Set<ServerResponse>();
  private state: LiveState = { version: 0 };
  private timer: NodeJS.Timeout | undefined;
  private processor: AssetProcessor | undefined;
  private cache: string | undefined;

  /** Follows a glTF file, and the buffers and images that it names. */
  watchModel(path: string): void {
    let files = [path, ...filesNamedBy(path)];
    const look = (): string => files.map(stampOf).join();
    let [shown, last] = [look(), ''];
    this.timer = setInterval(() => {
      const now = look();
      // Files that are still being written get another turn.
      const isSettled = now === last;
      last = now;
      if (now === shown || !isSettled) return;
      files = [path, ...filesNamedBy(path)];
      shown = look();
      this.announce(this.state.error);
    }, POLL_MS);
  }

  /**
   * Builds a material and its images, now and at each change of them or of its type and shaders. Gives its path as an
   * asset. The default root is the working directory if the material is in it, and otherwise the material's folder.
   */
  async watchMaterial(path: string, root?: string): Promise<string> {
    const file = resolve(path);
    const folder = resolve(root ?? (isBelow(file, process.cwd()) ? '.' : dirname(file)));
    if (!stampOf(file)) fail('not-found', `cannot read ${path}: there is no such file`);
    if (!isBelow(file, folder)) fail('invalid-argument', `${path} is not in the --root folder, ${folder}`);
    const source = relative(folder, file).replaceAll('\\', '/');
    this.cache = mkdtempSync(join(tmpdir(), 'heddle-view-'));
    this.routes.push(folderRoute(this.cache, '/assets/'));
    const processor = await createAssetProcessor({
      scanFolders: [folder],
      cache: this.cache,
      only: [source],
      concurrency: 1,
      onWarning: printWarning,
    });
    this.processor = processor;
    // A fault that a watch would wait out, such as a missing package, ends the command.
    await processor.build();
    await new Promise<void>((resolve) => {
      processor.watch({
        onBuild: ({ failures }) => {
          for (const { message } of failures) printError(message);
          this.announce(failures[0]?.message);
          resolve();
        },
      });
    });
    return source;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    clearInterval(this.timer);
    await this.processor?.dispose();
    if (this.cache) rmSync(this.cache, { recursive: true, force: true });
  }

  private join(response: ServerResponse): void {
    this.pages.add(response.writeHead(200, { 'Content-Type': 'text/event-stream' }));
    response.on('close', () => this.pages.delete(response));
    this.tell(response);
  }

  private announce(error: string | undefined): void {
    this.state = { version: this.state.version + 1, error };
    for (const page of this.pages) this.tell(page);
  }

  private tell(page: ServerResponse): void {
    page.write(`data: ${JSON.stringify(this.state)}\n\n`);
  }
}
