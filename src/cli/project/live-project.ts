import { existsSync, readdirSync, statSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { join } from 'node:path';
import type { BuildReport } from '../../assets/processor/report.js';
import { openAssets } from '../../assets/runtime/assets.js';
import { type Manifest, pageHtml } from '../../engine/launcher/manifest.js';
import { globalSettings, type SettingsRegistry } from '../../settings/settings-registry.js';
import { messageOf } from '../../shared/errors.js';
import { Turns } from '../../shared/turns.js';
import { folderRoute, type Route, typeOf } from '../server/local-server.js';
import { printError, printWarning } from '../terminal.js';
import { type BuiltCode, buildCode } from './build-code.js';
import { PACKAGE_ROOT } from './bundle.js';
import { manifestOf } from './page-manifest.js';
import { scriptsOf, type Workshop } from './workshop.js';

/** Code and settings are few files, which may be anywhere, so they are polled. */
const POLL_MS = 200;

function stampOf(path: string): string {
  try {
    const { size, mtimeMs, ctimeMs } = statSync(path);
    return `${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return '';
  }
}

/** Serves a project, builds what changes, and tells its pages. What fails to build is reported, and stays as it was. */
export class LiveProject {
  readonly routes: Route[];
  private readonly pages = new Set<ServerResponse>();
  private readonly turns = new Turns();
  /** Older files stay, since a page may not have asked for them yet. */
  private readonly files = new Map<string, Uint8Array>();
  private readonly inputs = new Set<string>();
  private readonly stamps = new Map<string, string>();
  private built: BuiltCode | undefined;
  private settings: SettingsRegistry = globalSettings();
  private assetVersion = 0;
  private assetProblems: string[] = [];
  private codeProblems: string[] = [];
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly workshop: Workshop,
    private readonly readSettings: () => SettingsRegistry,
  ) {
    const library = folderRoute(join(PACKAGE_ROOT, 'dist/browser'), '/heddle/');
    this.routes = [({ pathname }) => this.answer(pathname), library, folderRoute(workshop.cache, '/assets/')];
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
        for (const page of this.pages) this.tell(page);
      });
    processor.watch({ onBuild: (report) => void rebuild(() => this.noteAssets(report)) });
    const manifests = new Map(this.workshop.project.parts.map(({ file }) => [file, stampOf(file)]));
    this.timer = setInterval(() => {
      for (const [file, stamp] of manifests)
        if (stampOf(file) !== stamp && manifests.delete(file))
          printWarning(`${file} has changed; start "heddle run" again`);
      if (this.turns.isIdle && this.watched().some((path) => stampOf(path) !== this.stamps.get(path))) void rebuild();
    }, POLL_MS);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    clearInterval(this.timer);
    await this.turns.take(() => {});
  }

  private noteAssets({ changed, failures }: BuildReport): void {
    const problems = failures.map(({ message }) => message);
    for (const problem of problems) if (!this.assetProblems.includes(problem)) printError(problem);
    this.assetProblems = problems;
    if (changed.length > 0) this.assetVersion++;
  }

  private watched(): string[] {
    const { parts, folder } = this.workshop.project;
    const registries = [...parts.map((part) => join(part.folder, 'Registry')), join(folder, 'user/Registry')];
    const settings = registries
      .filter(existsSync)
      .flatMap((registry) => readdirSync(registry, { recursive: true }).map((name) => join(registry, String(name))));
    return [...this.inputs, ...registries, ...settings];
  }

  private async build(): Promise<void> {
    const { project, cache } = this.workshop;
    // Taken first, so that an edit during the build causes another.
    for (const path of this.watched()) this.stamps.set(path, stampOf(path));
    try {
      if (this.built) this.settings = this.readSettings();
      const assets = await openAssets(cache);
      this.built = await buildCode(project, await scriptsOf(assets, assets.catalog.products), 'live', this.inputs);
      for (const [name, contents] of this.built.files) this.files.set(`/code/${name}`, contents);
    } finally {
      for (const path of this.inputs) if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
    }
  }

  private manifest(): string {
    const manifest = manifestOf(this.workshop.project, (this.built as BuiltCode).code, this.settings, 'assets/');
    const live = { assetVersion: this.assetVersion, problems: [...this.assetProblems, ...this.codeProblems] };
    return JSON.stringify({ ...manifest, live } satisfies Manifest);
  }

  private answer(pathname: string): ReturnType<Route> {
    if (pathname === '/') return { type: typeOf('index.html'), body: pageHtml((this.built as BuiltCode).page) };
    if (pathname === '/events') return (response) => this.join(response);
    const body = pathname === '/app.json' ? this.manifest() : this.files.get(pathname);
    return body === undefined ? undefined : { type: typeOf(pathname), body };
  }

  private join(response: ServerResponse): void {
    this.pages.add(response.writeHead(200, { 'Content-Type': 'text/event-stream' }));
    response.on('close', () => this.pages.delete(response));
    this.tell(response);
  }

  private tell(page: ServerResponse): void {
    page.write(`data: ${this.manifest()}\n\n`);
  }
}
