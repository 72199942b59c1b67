import { HeddleError } from '../../../shared/errors.js';
import type { JsonPath } from '../../../shared/json/parse-json.js';
import { validateJson } from '../../../shared/json/validate-json.js';
import { viewModule } from '../../drawing/view-module.js';
import { gather } from '../../materials/files/faults.js';
import { checkFormatVersion } from '../../materials/files/format-version.js';
import { readShader } from '../../materials/files/read-shader.js';
import { type JsonFile, SourceFiles } from '../../materials/files/source-files.js';
import type { Shader } from '../../shaders/shader.js';
import type { ShaderModule } from '../../shaders/shader-source.js';
import { fullScreenModule } from '../full-screen-triangle-pass.js';
import type { LoadPassOptions, PassTemplate, PipelineDescriptor } from '../pass-template.js';
import { convertTemplate, webGpuSamples } from './convert-template.js';
import { headerSchema, listSchema, pipelineSchema, templateSchema } from './pass-schema.js';

const TEMPLATE_PATH = ['ClassData', 'PassTemplate'];

function checkClass(file: JsonFile, ...expected: string[]): string {
  checkFormatVersion(file, 'Version');
  const { ClassName } = validateJson(file, headerSchema);
  if (expected.includes(ClassName)) return ClassName;
  return file.fail(['ClassName'], `the file holds a ${JSON.stringify(ClassName)}, and not a ${expected.join(' or ')}`);
}

/** The template of a `.pass` file, or those of every file in a list. */
export async function loadPassFile(location: string | URL, options: LoadPassOptions): Promise<PassTemplate[]> {
  const files = new SourceFiles(options);
  const modules = [...(options.imports ?? []), fullScreenModule, viewModule];
  const file = await files.open(location);
  if (checkClass(file, 'PassAsset', 'AssetAliasesSourceData') === 'PassAsset') {
    return [await readTemplate(files, modules, file)];
  }
  const { AssetPaths } = validateJson(file, listSchema, ['ClassData']);
  return gather(
    AssetPaths.map(async ({ Name, Path }, index) => {
      const listed = await files.followJson({ file, path: ['ClassData', 'AssetPaths', index, 'Path'] }, Path);
      checkClass(listed, 'PassAsset');
      const template = await readTemplate(files, modules, listed);
      return { ...template, name: Name ?? template.name };
    }),
  );
}

export async function loadPipelineFile(location: string | URL): Promise<PipelineDescriptor> {
  const file = await new SourceFiles({}).open(location);
  checkClass(file, 'RenderPipelineDescriptor');
  const json = validateJson(file, pipelineSchema, ['ClassData']);
  return {
    name: json.Name,
    rootTemplate: json.RootPassTemplate,
    mainViewTag: json.MainViewTag,
    samples: webGpuSamples(json.RenderSettings?.MultisampleState?.samples ?? 1),
  };
}

async function readTemplate(
  files: SourceFiles,
  modules: readonly ShaderModule[],
  file: JsonFile,
): Promise<PassTemplate> {
  const json = validateJson(file, templateSchema, TEMPLATE_PATH);
  const shaders = new Map<string, Shader | string>();
  for (const [index, { PassData }] of [json, ...json.PassRequests].entries()) {
    const reference = PassData.ShaderAsset?.FilePath;
    if (reference === undefined || shaders.has(reference)) continue;
    const owner: JsonPath = index ? [...TEMPLATE_PATH, 'PassRequests', index - 1] : TEMPLATE_PATH;
    const place = { file, path: [...owner, 'PassData', 'ShaderAsset', 'FilePath'] };
    try {
      shaders.set(reference, await readShader(files, modules, await files.followJson(place, reference)));
    } catch (error) {
      // A template that lacks a shader is still worth having, to learn all else that it lacks.
      if (!(error instanceof HeddleError) || (error.code !== 'not-found' && error.code !== 'unsupported')) throw error;
      shaders.set(reference, error.message);
    }
  }
  return convertTemplate(json, shaders);
}
