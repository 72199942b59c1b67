import { fail } from '../../shared/errors.js';
import { checkOptions, type OptionNames } from '../../shared/options.js';
import type { Functor, FunctorContext } from '../materials/functor.js';
import { MaterialType, type MaterialTypeDescriptor } from '../materials/material-type.js';
import { Shader } from '../shaders/shader.js';
import type { ShaderModule } from '../shaders/shader-source.js';
import { stageModules } from './modules.js';
import undisplaced from './wgsl/undisplaced.wgsl';

/** A part of the material model that is compiled in only when asked for. */
export type SurfaceFeature = 'clearcoat' | 'sheen' | 'transmission' | 'unlit';

/** What {@link createSurfaceType} makes a type from. */
export interface SurfaceTypeOptions extends Pick<MaterialTypeDescriptor, 'version' | 'constants' | 'functors'> {
  /** Compile errors give it as the file. */
  name: string;
  /**
   * WGSL with `fn surface(input: Fragment) -> Surface`, and optionally `fn displace(vertex: MeshVertex) -> MeshVertex`,
   * which moves vertices in world space for the picture and for shadows alike.
   */
  surface: string;
  /** Besides `alphaMode` and `doubleSided`, which every surface type has. */
  properties?: MaterialTypeDescriptor['properties'];
  features?: readonly SurfaceFeature[];
  /** Modules that `surface` includes. */
  imports?: readonly ShaderModule[];
}

const OPTIONS: OptionNames<SurfaceTypeOptions> = {
  name: 0,
  surface: 0,
  properties: 0,
  features: 0,
  imports: 0,
  version: 0,
  constants: 0,
  functors: 0,
};

const FEATURES: readonly string[] = ['clearcoat', 'sheen', 'transmission', 'unlit'];
const DRAW_LISTS = ['forward', 'transmission', 'transparent'];

/** Tells which features a material uses, from the values of `properties`. */
export interface FeatureRule {
  properties: string[];
  uses(feature: SurfaceFeature, values: FunctorContext): boolean;
}

function routingFunctor(rule: FeatureRule): Functor {
  return {
    properties: ['alphaMode', 'doubleSided', ...rule.properties],
    options: ['alphaMasked', 'alphaBlended', 'unlit', 'clearcoatLayer', 'sheenLayer', 'transmissive'],
    run(context) {
      const alphaMode = context.get('alphaMode');
      const isBlended = alphaMode === 'blend';
      const isLit = !rule.uses('unlit', context);
      const transmits = isLit && rule.uses('transmission', context);
      context.setOption('alphaMasked', alphaMode === 'mask');
      context.setOption('alphaBlended', isBlended);
      context.setOption('unlit', !isLit);
      context.setOption('clearcoatLayer', isLit && rule.uses('clearcoat', context));
      context.setOption('sheenLayer', isLit && rule.uses('sheen', context));
      context.setOption('transmissive', transmits);

      const drawList = transmits ? 'transmission' : isBlended ? 'transparent' : 'forward';
      for (const tag of DRAW_LISTS) {
        context.enableShader(tag, tag === drawList);
        context.setRenderStates(
          {
            cullMode: context.get('doubleSided') ? 'none' : 'back',
            blend: isBlended ? 'premultiplied' : 'none',
            depthWrite: !isBlended,
          },
          tag,
        );
      }
      const isSolid = alphaMode === 'opaque' && !transmits;
      context.enableShader('shadow', isSolid);
      context.enableShader('shadow-masked', !isSolid);
    },
  };
}

export function buildSurfaceType(options: SurfaceTypeOptions, rule: FeatureRule): MaterialType {
  const { name, surface, version, constants, imports = [] } = options;
  const displaces = /\bfn\s+displace\s*\(/.test(surface.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, ''));
  const shader = (stage: ShaderModule, entryPoints: { vertex: string; fragment?: string }): Shader =>
    new Shader({
      name,
      // Appended, so that errors keep the user's line numbers.
      source: `${surface}\n#include "${stage.name}"\n${displaces ? '' : undisplaced}`,
      imports: [stage, ...imports],
      entryPoints,
    });
  const stages = stageModules();
  const both = { vertex: 'vertexMain', fragment: 'fragmentMain' };
  const forward = shader(stages.forward, both);
  // Both sides cast, so that a wall of one face has a shadow whichever side the light is on.
  const shadow = { drawList: 'shadow', renderStates: { cullMode: 'none' } } as const;
  return new MaterialType({
    name,
    version,
    constants,
    properties: {
      alphaMode: { type: 'enum', enumValues: ['opaque', 'mask', 'blend'], defaultValue: 'opaque', connection: 'none' },
      doubleSided: { type: 'bool', defaultValue: false, connection: 'none' },
      ...options.properties,
    },
    shaders: [
      ...DRAW_LISTS.map((drawList) => ({ shader: forward, drawList, tag: drawList })),
      { ...shadow, tag: 'shadow', shader: shader(stages.depth, { vertex: 'vertexMain' }) },
      { ...shadow, tag: 'shadow-masked', shader: shader(stages.depthMasked, both) },
    ],
    functors: [routingFunctor(rule), ...(options.functors ?? [])],
  });
}

/**
 * A material type of your own that is lit, shadowed, fogged, culled and instanced like the standard one. Main thread only.
 *
 * @example
 * ```ts
 * const stripes = createSurfaceType({
 *   name: 'stripes',
 *   properties: { count: { type: 'float', defaultValue: 8 } },
 *   surface: `fn surface(input: Fragment) -> Surface {
 *     var result = defaultSurface(input);
 *     result.baseColor = vec3f(step(0.5, fract(input.uv0.x * read_count(input.material))));
 *     return result;
 *   }`,
 * });
 * const material = new Material(stripes, { count: 12 });
 * ```
 */
export function createSurfaceType(options: SurfaceTypeOptions): MaterialType {
  checkOptions('a surface type', options, OPTIONS);
  const { name, surface } = options;
  if (typeof surface !== 'string' || !/\bfn\s+surface\s*\(/.test(surface)) {
    fail('invalid-argument', `surface type '${name}' needs WGSL with "fn surface(input: Fragment) -> Surface"`);
  }
  const features = [...(options.features ?? [])];
  for (const feature of features) {
    if (FEATURES.includes(feature)) continue;
    fail('invalid-argument', `surface type '${name}' asks for '${feature}'; the features are ${FEATURES.join(', ')}`);
  }
  return buildSurfaceType(options, { properties: [], uses: (feature) => features.includes(feature) });
}
