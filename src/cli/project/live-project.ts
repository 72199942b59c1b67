import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { BuildReport } from '../../assets/processor/report.js';
import { openAssets } from '../../assets/runtime/assets.js';
import { type Manifest, pageHtml } from '../../engine/launcher/manifest.js';
import { globalSettings, type SettingsRegistry } from '../../settings/settings-registry.js';
import { messageOf } from '../../shared/errors.js';
import { Turns } from '../../shared/turns.js';
import { EventStream } from '../server/event-stream.js';
import { FilePoller } from '../server/file-poller.js';
import { folderRoute, type Route, typeOf } from '../server/local-server.js';
import { printError, printWarning } from '../terminal.js';
import { type BuiltCode, buildCode } from './build-code.js';
import { PACKAGE_ROOT } from './bundle.js';
import { manifestOf } from './page-manifest.js';
import { scriptsOf, type Workshop } from './workshop.js';

/** A folder, whose times show new files, and all that is in it. */
function treeOf(folder: string): string[] {
  try {
    return [folder, ...readdirSync(folder, { recursive: true }).map((name) => join(folder, String(name)))];
  } catch {
    // It is not there, or is being changed.
    return [folder];
  }
}

/** Serves a project, builds what changes, and tells its pages. What fails to build is reported, and stays as it was. */
export class LiveProject {
  readonly routes: Route[];
  private readonly events = new EventStream(() => this.manifest());
  private readonly turns = new Turns();
  /** Older files stay, since a page may not have asked for them yet. */
  private readonly files = new Map<string, Uint8Array>();
  private readonly inputs = new Set<string>();
  private built: BuiltCode | undefined;
  private settings: SettingsRegistry = globalSettings();
  private assetVersion = 0;
  private assetProblems: string[] = [];
  private codeProblems: string[] = [];
  private poller: FilePoller | undefined;

  constructor(
    private readonly workshop: Workshop,
    private readonly readSettings: () => SettingsRegistry,
  ) {
    const library = folderRoute(join(PACKAGE_ROOT, 'dist/browser'), '/heddle/');
    this.routes = [
      ({ pathname }) => this.answer(pathname),
      this.events.route,
      library,
      folderRoute(workshop.cache, '/assets/'),
    ];
  }

  /** Resolves once there is something to serve. Code that does not build the first time is an error. */
  async start(): Promise<void> {
    const processor = await this.workshop.createProcessor();
    this.noteAssets(await processor.build());
    await this.build();
    const rebuild = (note?: () => void): Promise<void> =>
      this.turns.take(async () => {
        note?.();
        this.codeProblems = await this.build().then(
          () => [],
          (error) => [messageOf(error)],
        );
        for (const problem of this.codeProblems) printError(problem);
        this.events.announce();
      });
    processor.watch({ onBuild: (report) => void rebuild(() => this.noteAssets(report)) });
    const { parts, folder } = this.workshop.project;
    const registries = [...parts.map((part) => part.folder), join(folder, 'user')].map((each) =>
      join(each, 'Registry'),
    );
    const readOnce = parts.flatMap(({ file, builders }) => [file, ...builders]);
    this.poller = new FilePoller(
      () => [...readOnce, ...this.inputs, ...registries.flatMap(treeOf)],
      (paths) => {
        for (const path of paths)
          if (readOnce.includes(path)) printWarning(`${path} has changed; start "heddle run" again`);
        void rebuild();
      },
    );
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.poller?.dispose();
    await this.turns.take(() => {});
  }

  private noteAssets({ changed, failures }: BuildReport): void {
    const problems = failures.map(({ message }) => message);
    for (const problem of problems) if (!this.assetProblems.includes(problem)) printError(problem);
    this.assetProblems = problems;
    if (changed.length > 0) this.assetVersion++;
  }

  private async build(): Promise<void> {
    const { project, cache } = this.workshop;
    if (this.built) this.settings = this.readSettings();
    const assets = await openAssets(cache);
    this.built = await buildCode(project, await scriptsOf(assets, assets.catalog.products), 'live', this.inputs);
    for (const [name, contents] of this.built.files) this.files.set(`/code/${name}`, contents);
  }

  private manifest(): Manifest {
    const manifest = manifestOf(this.workshop.project, (this.built as BuiltCode).code, this.settings, 'assets/');
    return {
      ...manifest,
      live: { assetVersion: this.assetVersion, problems: [...this.assetProblems, ...this.codeProblems] },
    };
  }

  private answer(pathname: string): ReturnType<Route> {
    if (pathname === '/') return { type: typeOf('index.html'), body: pageHtml((this.built as BuiltCode).page) };
    const body = pathname === '/app.json' ? JSON.stringify(this.manifest()) : this.files.get(pathname);
    return body === undefined ? undefined : { type: typeOf(pathname), body };
  }
}
