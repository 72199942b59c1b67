import { ShaderStage } from '../../rhi/usage.js';
import { fail } from '../../shared/errors.js';
import { reflectOptions, type ShaderOption } from './shader-options.js';
import { reflectResources, type ShaderResource } from './shader-resources.js';
import { type ShaderModule, ShaderSource } from './shader-source.js';
import { type TypeLayout, TypeResolver } from './type-layout.js';
import { type Declaration, parseDeclarations } from './wgsl-parser.js';

const STAGES = { vertex: ShaderStage.VERTEX, fragment: ShaderStage.FRAGMENT, compute: ShaderStage.COMPUTE };

/** The functions that a shader's stages begin with. */
export interface EntryPoints {
  readonly vertex?: string;
  readonly fragment?: string;
  readonly compute?: string;
}

/** All that is read from a shader's source. */
export interface ShaderReflection {
  readonly source: ShaderSource;
  readonly declarations: readonly Declaration[];
  readonly entryPoints: EntryPoints;
  readonly options: readonly ShaderOption[];
  readonly resources: readonly ShaderResource[];
  readonly rootConstants?: TypeLayout;
  /** NaN where a size is not a plain constant. */
  readonly workgroupSize: readonly [number, number, number];
  /** The binding in group 0 of the key from which a variant reads the options that it has not baked. */
  readonly keyBinding: number;
  /** The stages that reach a name, as `GPUShaderStage` flags. The name need not be declared. */
  stagesOf(name: string): number;
}

function findEntryPoints(shader: string, declarations: Declaration[], named?: EntryPoints): EntryPoints {
  const entryPoints: Record<string, string> = {};
  for (const stage of Object.keys(STAGES) as (keyof EntryPoints)[]) {
    const found = declarations.filter(({ attributes }) => attributes.has(stage)).map(({ name }) => name);
    const name = named ? named[stage] : found[0];
    if (!name) continue;
    if (!found.includes(name)) fail('shader-error', `${shader}: there is no @${stage} function "${name}"`);
    if (!named && found.length > 1) {
      fail('shader-error', `${shader}: name the ${stage} entry point in entryPoints: ${found.join(' or ')}`);
    }
    entryPoints[stage] = name;
  }
  const { vertex, fragment, compute } = entryPoints;
  if (compute ? vertex || fragment : !vertex) {
    const rule = 'a shader has a vertex entry point, with or without a fragment one, or else a compute one';
    fail('shader-error', `${shader}: ${rule}; this has ${Object.keys(entryPoints).join(' and ') || 'none'}`);
  }
  return entryPoints;
}

export function reflectShader(module: ShaderModule, named?: EntryPoints): ShaderReflection {
  const source = new ShaderSource(module);
  const declarations = parseDeclarations(source);
  const byName = new Map<string, Declaration>();
  for (const declaration of declarations) {
    const { name, start } = declaration;
    if (byName.has(name)) source.fail(start, `"${name}" is declared twice`);
    if (name) byName.set(name, declaration);
  }

  const entryPoints = findEntryPoints(module.name, declarations, named);
  const stages = new Map<string, number>();
  const stagesOf = (name: string): number => stages.get(name) ?? 0;
  for (const [stage, entryPoint] of Object.entries(entryPoints)) {
    const reached = new Set([entryPoint]);
    for (const name of reached) {
      stages.set(name, stagesOf(name) | STAGES[stage as keyof EntryPoints]);
      for (const reference of byName.get(name)?.references ?? []) reached.add(reference.name);
    }
  }

  const types = new TypeResolver(module.name, byName);
  const { resources, claimBinding } = reflectResources(declarations, types, source, stagesOf);
  const immediate = declarations.find(({ name, space }) => space[0] === 'immediate' && stagesOf(name));
  const [x = '1', y = '1', z = '1'] = byName.get(entryPoints.compute ?? '')?.attributes.get('workgroup_size') ?? [];
  return {
    source,
    declarations,
    entryPoints,
    options: reflectOptions(declarations, types, source),
    resources,
    rootConstants: immediate && types.layout(immediate.type),
    workgroupSize: [types.integer(x), types.integer(y), types.integer(z)],
    keyBinding: claimBinding(0),
    stagesOf,
  };
}
