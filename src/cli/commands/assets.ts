import { once } from 'node:events';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { createAssetProcessor } from '../../assets/processor/asset-processor.js';
import type { AssetProcessorOptions } from '../../assets/processor/options.js';
import type { BuildProgress, BuildReport } from '../../assets/processor/report.js';
import { bundlerKeys } from '../../settings/heddle-keys.js';
import { readKeys, readOptions } from '../../settings/options.js';
import { globalSettings } from '../../settings/settings-registry.js';
import { repeated, wholeNumber } from '../flag-values.js';
import { endBySignal, stopRequest } from '../interrupt.js';
import { counted, print, printError, printWarning } from '../terminal.js';

interface BuildFlags {
  cache: string;
  platform?: string[];
  builder?: string[];
  exclude?: string[];
  concurrency?: number;
  jobTimeout?: number;
  json?: boolean;
  quiet?: boolean;
}

/** Where no line can be drawn over, progress is printed this seldom. */
const PROGRESS_MS = 1000;

/** A flag wins over the settings. Folders, builders and patterns add to theirs. */
function optionsFor(folders: string[], flags: BuildFlags): AssetProcessorOptions {
  const set: Partial<AssetProcessorOptions> = readOptions(globalSettings(), 'asset-processor');
  return {
    scanFolders: [...folders, ...(set.scanFolders ?? [])],
    cache: flags.cache,
    platforms: flags.platform ?? set.platforms,
    builders: [...(set.builders ?? []), ...(flags.builder ?? [])],
    exclude: [...(set.exclude ?? []), ...(flags.exclude ?? [])],
    concurrency: flags.concurrency ?? set.concurrency,
    jobTimeoutMs: flags.jobTimeout === undefined ? set.jobTimeoutMs : 1000 * flags.jobTimeout,
    metadataExtension: set.metadataExtension,
    onWarning(message) {
      clearProgress();
      printWarning(message);
    },
  };
}

const clearProgress = (): unknown => process.stderr.isTTY && process.stderr.write('\r\x1b[K');

function progressPrinter({ quiet }: BuildFlags): (progress: BuildProgress) => void {
  const { isTTY, columns } = process.stderr;
  let last = performance.now();
  return ({ phase, done, total, source }) => {
    const isEnd = phase === 'building' && done === total;
    if (quiet || (!isEnd && performance.now() - last < (isTTY ? 50 : PROGRESS_MS))) return;
    last = performance.now();
    const line = `${phase} ${done}/${total} ${source}`.replace(/\p{Cc}/gu, '?');
    process.stderr.write(isTTY ? `\r\x1b[K${line.slice(0, (columns || 80) - 1)}` : `${line}\n`);
  };
}

function printReport(report: BuildReport, { json, quiet }: BuildFlags): void {
  const { built, upToDate, failed, cancelled, removed, failures } = report;
  clearProgress();
  for (const { message } of failures) printError(message);
  if (json) process.stdout.write(`${JSON.stringify({ version: 1, ...report })}\n`);
  else if (!quiet) {
    const rest = [cancelled && `, ${cancelled} cancelled`, removed && `; ${counted(removed, 'product')} removed`];
    print(`${counted(built, 'job')} built, ${upToDate} up to date, ${failed} failed${rest.filter(Boolean).join('')}`);
  }
}

/** Aborts at the first signal to stop, whose name is its reason. */
function abortOnStop(): AbortSignal {
  const controller = new AbortController();
  void stopRequest().then((signal) => controller.abort(signal));
  return controller.signal;
}

/** A signal to stop cancels the jobs, and what is done is kept. */
async function build(folders: string[], flags: BuildFlags): Promise<void> {
  await using processor = await createAssetProcessor(optionsFor(folders, flags));
  const signal = abortOnStop();
  try {
    const report = await processor.build({ signal, onProgress: progressPrinter(flags) });
    printReport(report, flags);
    if (report.failed + report.cancelled > 0) process.exitCode = 1;
  } finally {
    if (signal.aborted) {
      printError('the build was interrupted');
      await new Promise((flushed) => process.stdout.write('', flushed));
      endBySignal(signal.reason);
    }
  }
}

async function watch(folders: string[], flags: BuildFlags): Promise<void> {
  await using processor = await createAssetProcessor(optionsFor(folders, flags));
  const signal = abortOnStop();
  // A cache that cannot be used ends the command, where a watch would go on trying.
  const first = await processor.build({ signal, onProgress: progressPrinter(flags) });
  if (signal.aborted) return;
  let unprinted: BuildReport | undefined = first;
  processor.watch({
    onProgress: progressPrinter(flags),
    onBuild(report) {
      // The first report waits until the folders are watched, so that whoever sees it may edit at once.
      if (unprinted) printReport(unprinted, flags);
      if (!unprinted || report.changed.length > 0) printReport(report, flags);
      unprinted = undefined;
    },
  });
  await once(signal, 'abort');
}

async function bundle(
  given: string[],
  flags: { cache: string; output: string; platform?: string; json?: boolean; quiet?: boolean },
  command: Command,
): Promise<void> {
  const set: { bundleRoots?: string[]; platforms?: string[] } = readKeys(
    globalSettings(),
    '/Heddle/Assets',
    bundlerKeys(),
  );
  const roots = given.length > 0 ? given : (set.bundleRoots ?? []);
  if (roots.length === 0) command.error('name the assets to bundle, or list them in /Heddle/Assets/bundleRoots');
  const { bundleAssets } = await import('../../assets/bundler.js');
  const { products, bytes } = await bundleAssets({
    cache: flags.cache,
    output: flags.output,
    roots,
    platform: flags.platform ?? set.platforms?.[0],
  });
  if (flags.json) process.stdout.write(`${JSON.stringify({ version: 1, bytes, products })}\n`);
  else if (!flags.quiet)
    print(`wrote ${resolve(flags.output)}: ${counted(products.length, 'product')}, ${counted(bytes, 'byte')}`);
}

function addBuildFlags(command: Command): Command {
  return command
    .argument('<source...>', 'the folders to scan; of two files with one path, that in the earlier counts')
    .requiredOption('--cache <dir>', 'where the products go: a new or empty folder, or an earlier cache')
    .option('--platform <name>', 'what to build for; repeatable (default: pc)', repeated)
    .option('--builder <module>', 'a module that exports a builder of your own; repeatable', repeated)
    .option('--exclude <pattern>', 'files and folders to pass over; repeatable', repeated)
    .option('--concurrency <n>', 'builders that run at once (default: the cores, up to 8)', wholeNumber(1, 64))
    .option('--job-timeout <seconds>', 'after which a builder has hung (default: 120)', wholeNumber(1, 86_400))
    .option('--json', 'print each report as one line of JSON')
    .option('-q, --quiet', 'print only warnings and errors');
}

export function define(command: Command): void {
  addBuildFlags(command.command('build').description('build the sources that have changed')).action(build);
  addBuildFlags(command.command('watch').description('build, and again at each change')).action(watch);
  command
    .command('bundle')
    .description('pack built assets, with all that they need, into one file')
    .argument('[roots...]', 'paths of sources or products, or asset ids')
    .requiredOption('--cache <dir>', 'a cache that has been built')
    .requiredOption('-o, --output <file>', 'the bundle to write')
    .option('--platform <name>', 'whose products to pack (default: pc)')
    .option('--json', 'print what was packed as JSON')
    .option('-q, --quiet', 'print only warnings and errors')
    .action(bundle);
}
