import type { Device } from '../../rhi/device.js';
import type { Referent } from '../../rhi/handle-table.js';
import type { Image } from '../../rhi/images/image.js';
import type { PassTarget } from '../../rhi/streams/replay-render.js';
import { fail } from '../../shared/errors.js';
import { mipSize } from '../compiler/declarations.js';
import type { Targets } from '../compiler/plan.js';
import type { QueryUse, ScopeState } from '../graph/scope-state.js';
import type { Use } from '../graph/use.js';
import type { CompiledGraph } from './compiled-graph.js';
import { targetView } from './scope-resources.js';

export interface OpenPass {
  readonly native: GPURenderPassEncoder;
  readonly target: PassTarget;
}

const runsOcclusion = ({ pool, access }: QueryUse): boolean => pool.type === 'occlusion' && access !== 'read';

/** Each context's run of a query gets a slot of its own, since WebGPU lets a pass use a slot once. */
function occlusionSlot({ id, queries }: ScopeState, pool: Referent, index: number): number {
  const use = queries.find((use) => use.pool === pool && runsOcclusion(use) && use.first <= index && index <= use.last);
  return (
    use?.pool.nextPart(index) ??
    fail('invalid-argument', `scope "${id}" runs query ${index} of "${pool.name}", which its useQueryPool leaves out`)
  );
}

/** Begins the render pass whose first step this is. It loads as that step does, and stores and resolves as its last. */
export function beginRenderPass(
  { plan, scopes, attachments }: CompiledGraph,
  step: number,
  device: Device,
  encoder: GPUCommandEncoder,
  timestampWrites: GPURenderPassTimestampWrites | undefined,
): OpenPass {
  const { passLast } = plan.steps[step];
  const scope = scopes[step];
  const { uses } = scope.declaration;
  const loads = plan.steps[step].targets as Targets;
  const stores = plan.steps[passLast].targets as Targets;
  const imageOf = (use: Use): Image => attachments.resources[use.attachment] as Image;
  const viewOf = (use: Use): GPUTextureView => targetView(imageOf(use), use).nativeOn(device.index);

  const colorFormats: GPUTextureFormat[] = [];
  const colorAttachments = loads.colors.map(({ use: at, loadOp }, index): GPURenderPassColorAttachment => {
    const use = uses[at];
    const { storeOp, resolve } = stores.colors[index];
    colorFormats.push(use.viewFormat ?? imageOf(use).format);
    return {
      view: viewOf(use),
      depthSlice: imageOf(use).shape.dimension === '3d' ? use.first : undefined,
      resolveTarget: resolve < 0 ? undefined : viewOf(scopes[passLast].declaration.uses[resolve]),
      clearValue: use.clear as GPUColor | undefined,
      loadOp: loadOp as GPULoadOp,
      storeOp: storeOp as GPUStoreOp,
    };
  });

  const { depth, stencil } = loads;
  const depthStencil = depth ?? stencil;
  const mainUse = uses[(depthStencil ?? loads.colors[0]).use];
  const image = imageOf(mainUse);
  const depthReadOnly = image.aspects[0] === 'depth' && !depth?.loadOp;
  const stencilReadOnly = image.aspects.includes('stencil') && !stencil?.loadOp;
  const depthStencilAttachment: GPURenderPassDepthStencilAttachment | undefined = depthStencil && {
    view: viewOf(mainUse),
    depthClearValue: depth?.loadOp && ((uses[depth.use].clear as number | undefined) ?? 0),
    depthLoadOp: depth?.loadOp,
    depthStoreOp: stores.depth?.storeOp,
    depthReadOnly,
    stencilClearValue: stencil && (uses[stencil.use].clear as number | undefined),
    stencilLoadOp: stencil?.loadOp,
    stencilStoreOp: stores.stencil?.storeOp,
    stencilReadOnly,
  };

  const occlusionQuerySet = scope.queries.find(runsOcclusion)?.pool.nativeOn(device.index);
  let label = scope.id;
  for (let next = step + 1; next <= passLast; next++) label += ` + ${scopes[next].id}`;
  return {
    native: encoder.beginRenderPass({
      label,
      colorAttachments,
      depthStencilAttachment,
      occlusionQuerySet,
      timestampWrites,
    }),
    target: {
      colorFormats,
      depthStencilFormat: depthStencil && image.format,
      sampleCount: image.sampleCount,
      depthReadOnly,
      stencilReadOnly,
      width: mipSize(image.width, mainUse.firstMip),
      height: mipSize(image.height, mainUse.firstMip),
      occlusionQuery: (pool, index) => occlusionSlot(scope, pool, index),
    },
  };
}
