import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { filesNamedBy } from '../../assets/builders/named-files.js';
import { type AssetProcessor, createAssetProcessor } from '../../assets/processor/asset-processor.js';
import { isBelow } from '../../assets/processor/paths.js';
import { fail } from '../../shared/errors.js';
import type { LiveState } from '../../viewer/viewer-start.js';
import { printError, printWarning } from '../terminal.js';
import { EventStream } from './event-stream.js';
import { FilePoller } from './file-poller.js';
import { folderRoute, type Route } from './local-server.js';

/** Tells the viewer's pages, at `/events`, when what they show has changed. Built assets are at `/assets/`. */
export class LiveReload {
  private state: LiveState = { version: 0 };
  private readonly events = new EventStream(() => this.state);
  readonly routes: Route[] = [this.events.route];
  private poller: FilePoller | undefined;
  private processor: AssetProcessor | undefined;
  private cache: string | undefined;

  /** Follows a glTF file, and the buffers and images that it names. */
  watchModel(path: string): void {
    let files = [path, ...filesNamedBy(path)];
    this.poller = new FilePoller(
      () => files,
      () => {
        files = [path, ...filesNamedBy(path)];
        this.announce(this.state.error);
      },
    );
  }

  /**
   * Builds a material and its images, now and at each change of them or of its type and shaders. Gives its path as an
   * asset. The default root is the working directory if the material is in it, and otherwise the material's folder.
   */
  async watchMaterial(path: string, root?: string): Promise<string> {
    const file = resolve(path);
    const folder = resolve(root ?? (isBelow(file, process.cwd()) ? '.' : dirname(file)));
    if (!existsSync(file)) fail('not-found', `cannot read ${path}: there is no such file`);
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
    this.poller?.dispose();
    await this.processor?.dispose();
    if (this.cache) rmSync(this.cache, { recursive: true, force: true });
  }

  private announce(error: string | undefined): void {
    this.state = { version: this.state.version + 1, error };
    this.events.announce();
  }
}
