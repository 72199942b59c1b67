import { fail } from '../../shared/errors.js';
import { checkChoice } from '../../shared/options.js';

/** The fixed-function settings of a draw. */
export interface RenderStates {
  /** Default `'back'`. Front faces wind counter-clockwise, and clockwise on a mirrored object. */
  readonly cullMode?: GPUCullMode;
  readonly frontFace?: GPUFrontFace;
  /** For every colour target. Default `'none'`. */
  readonly blend?: 'none' | 'premultiplied' | 'additive' | GPUBlendState;
  readonly writeMask?: GPUColorWriteFlags;
  /** Default true. */
  readonly depthWrite?: boolean;
  /** Default `'greater-equal'`, since depth is reversed. */
  readonly depthCompare?: GPUCompareFunction;
  readonly depthBias?: number;
  readonly depthBiasSlopeScale?: number;
  readonly depthBiasClamp?: number;
  /** Applies where the target has a stencil aspect. */
  readonly stencil?: Pick<
    GPUDepthStencilState,
    'stencilFront' | 'stencilBack' | 'stencilReadMask' | 'stencilWriteMask'
  >;
  /** Applies where the target is multisampled. */
  readonly alphaToCoverage?: boolean;
}

/** What a pipeline draws to. */
export interface TargetFormats {
  readonly colorFormats: readonly GPUTextureFormat[];
  readonly depthFormat?: GPUTextureFormat;
  /** Default 1. */
  readonly sampleCount?: number;
}

/** In the one order that merged states have, so that equal states give equal JSON. */
const STATE_NAMES: readonly string[] = [
  'cullMode',
  'frontFace',
  'blend',
  'writeMask',
  'depthWrite',
  'depthCompare',
  'depthBias',
  'depthBiasSlopeScale',
  'depthBiasClamp',
  'stencil',
  'alphaToCoverage',
] satisfies (keyof RenderStates)[];

const DESTINATION_FACTORS = { none: undefined, premultiplied: 'one-minus-src-alpha', additive: 'one' } as const;

/** `base`, with whatever `overrides` sets in its place. */
export function mergeStates(base: RenderStates = {}, overrides: RenderStates = {}): RenderStates {
  const unknown = Object.keys(overrides).find((name) => !STATE_NAMES.includes(name));
  if (unknown) fail('invalid-argument', `"${unknown}" is not a render state; use ${STATE_NAMES.join(', ')}`);
  const { blend, cullMode = 'back', frontFace = 'ccw' } = overrides;
  checkChoice('cullMode', cullMode, ['none', 'front', 'back']);
  checkChoice('frontFace', frontFace, ['ccw', 'cw']);
  if (typeof blend === 'string' && !Object.hasOwn(DESTINATION_FACTORS, blend)) {
    fail('invalid-argument', `blend takes none, premultiplied, additive or a GPUBlendState, not "${blend}"`);
  }
  const names = STATE_NAMES as (keyof RenderStates)[];
  return Object.fromEntries(names.map((name) => [name, overrides[name] ?? base[name]]));
}

function blendState({ blend = 'none' }: RenderStates): GPUBlendState | undefined {
  if (typeof blend !== 'string') return blend;
  const dstFactor = DESTINATION_FACTORS[blend];
  // Added light covers nothing, so it leaves alpha as it is.
  // Chromium warns of a component that leaves some members to their defaults.
  const color = { operation: 'add', srcFactor: 'one', dstFactor } as const;
  return dstFactor && { color, alpha: { ...color, srcFactor: blend === 'additive' ? 'zero' : 'one' } };
}

/** The parts of a WebGPU pipeline descriptor that render states decide. */
export function describeStates(
  states: RenderStates,
  topology: GPUPrimitiveTopology,
  mirrored: boolean,
  { colorFormats, depthFormat, sampleCount = 1 }: TargetFormats,
): Pick<GPURenderPipelineDescriptor, 'primitive' | 'depthStencil' | 'multisample'> & {
  targets: GPUColorTargetState[];
} {
  const { cullMode = 'back', writeMask, depthBias, depthBiasSlopeScale, depthBiasClamp } = states;
  return {
    primitive: { topology, cullMode, frontFace: (states.frontFace === 'cw') !== mirrored ? 'cw' : 'ccw' },
    targets: colorFormats.map((format) => ({ format, blend: blendState(states), writeMask })),
    multisample: { count: sampleCount, alphaToCoverageEnabled: sampleCount > 1 && !!states.alphaToCoverage },
    depthStencil: depthFormat && {
      format: depthFormat,
      ...(depthFormat !== 'stencil8' && {
        depthWriteEnabled: states.depthWrite ?? true,
        depthCompare: states.depthCompare ?? 'greater-equal',
      }),
      // WebGPU refuses a bias for points and lines.
      ...(topology.startsWith('triangle') && { depthBias, depthBiasSlopeScale, depthBiasClamp }),
      ...(depthFormat.includes('stencil') && states.stencil),
    },
  };
}
