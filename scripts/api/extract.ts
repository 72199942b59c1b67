// Runs API Extractor, with the TypeScript that it brings, over the built declarations.
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import {
  CompilerState,
  Extractor,
  ExtractorConfig,
  ExtractorLogLevel,
  type ExtractorMessage,
  type IConfigFile,
} from '@microsoft/api-extractor';
import { type EntryPoint, root, writeUnion } from './entry-points.js';

export const SCRATCH = join(root, '.cache/api');
const COMPILER_OPTIONS = {
  strict: true,
  module: 'nodenext',
  lib: ['es2022'],
  types: [],
  skipDefaultLibCheck: true,
};

rmSync(SCRATCH, { recursive: true, force: true });
mkdirSync(SCRATCH, { recursive: true });
const union = writeUnion(SCRATCH);

function configure(types: string, outputs: Partial<IConfigFile> = {}): ExtractorConfig {
  const toCallback = { default: { logLevel: ExtractorLogLevel.Warning, addToApiReportFile: false } };
  return ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions: COMPILER_OPTIONS, files: [union] } },
      messages: { compilerMessageReporting: toCallback, extractorMessageReporting: toCallback },
      ...outputs,
    },
  });
}

const compilerState = CompilerState.create(configure(union));

/** The part of that TypeScript's interface which is used here. */
interface Program {
  getSemanticDiagnostics(): {
    file?: { fileName: string };
    messageText: string | { messageText: string };
  }[];
}

/** Errors in the declarations, such as a name that `@internal` took away. The extractor cannot get past them. */
export function findTypeErrors(): { file: string; text: string }[] {
  return (compilerState.program as Program)
    .getSemanticDiagnostics()
    .map(({ file, messageText }) => ({
      file: file?.fileName ?? union,
      text: typeof messageText === 'string' ? messageText : messageText.messageText,
    }))
    .filter(({ file }) => !relative(root, file).includes('node_modules'));
}

function extract(config: ExtractorConfig): ExtractorMessage[] {
  const messages: ExtractorMessage[] = [];
  const messageCallback = (message: ExtractorMessage): void => {
    message.handled = true;
    messages.push(message);
  };
  Extractor.invoke(config, { compilerState, localBuild: true, messageCallback });
  return messages;
}

/** An export, or one overload of it, as API Extractor's model has it. */
export interface Item {
  kind: string;
  name: string;
  docComment: string;
  fileUrlPath: string;
}

export interface Model {
  /** All of the model, which holds `items`. */
  json: { docComment: string };
  items: Item[];
  messages: ExtractorMessage[];
}

/** Describes the exports of one entry point, or of them all. */
export function extractModel(entry?: EntryPoint): Model {
  const path = join(SCRATCH, 'model.json');
  const messages = extract(configure(entry?.types ?? union, { docModel: { enabled: true, apiJsonFilePath: path } }));
  const json = JSON.parse(readFileSync(path, 'utf8'));
  return { json, items: json.members[0].members, messages };
}

/** The declarations of an entry point's exports, in the order of their names and without comments. */
export function extractSignatures({ types }: EntryPoint): string {
  const apiReport = { enabled: true, reportFileName: 'report', reportFolder: SCRATCH, reportTempFolder: SCRATCH };
  extract(configure(types, { apiReport }));
  const [, code] = readFileSync(join(SCRATCH, 'report.api.md'), 'utf8').split(/^```.*$/m);
  return code.replace(/^ *\/\/ (@public( \(undocumented\))?|\(undocumented\)|\(No @package.*)\n/gm, '').trim();
}
