import { fail } from '../../shared/errors.js';
import type { OptionNames } from '../../shared/options.js';
import type { RenderAttachmentConfiguration } from '../attachments/render-attachment-layout.js';
import type { BindGroupLayout } from './bind-group-layout.js';

/** The entry point may be left out where the code has only one for that stage. */
export type PipelineStage = Omit<GPUProgrammableStage, 'module'>;

/** What render and compute pipelines both take. */
export interface PipelineDescriptorBase {
  name?: string;
  /** WGSL for all stages. */
  code: string;
  /** One for each bind group, from 0. Default: none. */
  layouts?: readonly BindGroupLayout[];
  /** The size of the code's `var<immediate>`: a multiple of 4, at most 64. Default 0. */
  rootConstantBytes?: number;
  /** Bit i selects device i. Default: all. */
  deviceMask?: number;
}

/** WebGPU's descriptor, with `code` in place of a module. */
export interface ComputePipelineDescriptor extends PipelineDescriptorBase {
  compute?: PipelineStage;
}

/** WebGPU's descriptor, with `code` in place of modules. */
export interface RenderPipelineDescriptor extends PipelineDescriptorBase {
  vertex?: PipelineStage & { buffers?: (GPUVertexBufferLayout | null)[] };
  /** Leave it out to draw only depth. Each target, like `depthStencil`, needs a format unless `attachments` gives it. */
  fragment?: PipelineStage & { targets?: readonly (Partial<GPUColorTargetState> | null)[] };
  primitive?: GPUPrimitiveState;
  depthStencil?: Partial<GPUDepthStencilState>;
  multisample?: GPUMultisampleState;
  /** Supplies the formats of the targets and of depth. */
  attachments?: RenderAttachmentConfiguration;
}

// biome-ignore format: a list of names
const BASE_NAMES: OptionNames<PipelineDescriptorBase> = {
  name: 0, code: 0, layouts: 0, rootConstantBytes: 0, deviceMask: 0,
};
export const COMPUTE_NAMES: OptionNames<ComputePipelineDescriptor> = { ...BASE_NAMES, compute: 0 };
// biome-ignore format: a list of names
export const RENDER_NAMES: OptionNames<RenderPipelineDescriptor> = {
  ...BASE_NAMES, vertex: 0, fragment: 0, primitive: 0, depthStencil: 0, multisample: 0, attachments: 0,
};

/** What WebGPU needs besides the module and the layout. Plain data. */
export type PipelineState =
  | { compute: PipelineStage }
  | (Pick<GPURenderPipelineDescriptor, 'primitive' | 'depthStencil' | 'multisample'> & {
      vertex: Omit<GPUVertexState, 'module'>;
      fragment?: Omit<GPUFragmentState, 'module'>;
    });

export function renderState(name: string, descriptor: RenderPipelineDescriptor): PipelineState {
  const { vertex = {}, fragment, primitive, depthStencil, multisample, attachments } = descriptor;
  const formatOf = (what: string, own?: GPUTextureFormat, configured?: GPUTextureFormat): GPUTextureFormat => {
    if (attachments && (own ?? configured) !== configured) {
      fail('invalid-argument', `${what} of pipeline "${name}" is ${own}, but its subpass has ${configured ?? 'none'}`);
    }
    return own ?? configured ?? fail('invalid-argument', `${what} of pipeline "${name}" has no format`);
  };
  const formats = attachments?.renderTargetFormats ?? [];
  const targets = Array.from({ length: Math.max(formats.length, fragment?.targets?.length ?? 0) }, (_, index) => {
    const target = fragment?.targets?.[index];
    if (target === null && !formats[index]) return null;
    return { ...target, format: formatOf(`target ${index}`, target?.format, formats[index]) };
  });
  const depthFormat = attachments?.depthStencilFormat;
  const depth = depthStencil ?? (depthFormat && { depthWriteEnabled: false, depthCompare: 'always' as const });
  return {
    vertex,
    fragment: fragment || targets.length ? { ...fragment, targets } : undefined,
    primitive,
    depthStencil: depth && { ...depth, format: formatOf('the depth', depthStencil?.format, depthFormat) },
    multisample,
  };
}
