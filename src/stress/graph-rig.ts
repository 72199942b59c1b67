import type { ScopeResources } from '../main/execution/scope-resources.js';
import type { FrameGraph } from '../main/graph/frame-graph.js';
import type { Scope } from '../main/graph/scope.js';
import type { AccessOptions } from '../main/graph/use-options.js';
import type { Buffer } from '../rhi/buffers/buffer.js';
import { BufferPool } from '../rhi/buffers/buffer-pool.js';
import { Fence } from '../rhi/fence.js';
import type { Image } from '../rhi/images/image.js';
import { ImagePool } from '../rhi/images/image-pool.js';
import type { BindGroupEntry } from '../rhi/pipelines/bind-group.js';
import type { BindGroupLayout } from '../rhi/pipelines/bind-group-layout.js';
import type { Pipeline } from '../rhi/pipelines/pipeline.js';
import type { Rhi } from '../rhi/rhi.js';
import { BufferUsage, ImageUsage, ShaderStage } from '../rhi/usage.js';
import drawCode from './draw.wgsl';
import foldCode from './fold.wgsl';
import { type GraphScope, isImage, LEDGER, type Part, PICTURE, wordsIn } from './graph-case.js';
import { CLEAR_WORD, RESULT_PARTS, type Results, resultName } from './graph-model.js';
import inputsCode from './inputs.wgsl';
import { IMAGE_SIDE, PART_WORDS } from './jobs/items.js';
import { copyWords, drawPoints, foldWords, type PartHandle, type Trouble } from './jobs/stress-jobs.js';

const PART_BYTES = 4 * PART_WORDS;
const BUFFER = { size: 2 * PART_BYTES };
const IMAGE = { width: IMAGE_SIDE, height: IMAGE_SIDE, format: 'r32uint', mipLevels: 2, arraySize: 2 } as const;

const rangeOf = ({ part }: Part): { offset: number; size: number } => ({ offset: part * PART_BYTES, size: PART_BYTES });

function placeOf(place: Part, dimension: GPUTextureViewDimension = '2d-array'): AccessOptions {
  if (!isImage(place.id)) return { range: rangeOf(place) };
  const { part } = place;
  return {
    view: { dimension, baseMipLevel: part >> 1, mipLevelCount: 1, baseArrayLayer: part & 1, arrayLayerCount: 1 },
  };
}

/** The pipelines that random graphs draw with, on one RHI, which owns them. */
export class GraphRig {
  readonly buffers: BufferPool;
  readonly images: ImagePool;
  readonly drawLayout: BindGroupLayout;
  readonly foldLayout: BindGroupLayout;
  readonly pipelines: Record<'flat' | 'deep' | 'fold', Pipeline>;
  /** Stand in for sources that a scope lacks. */
  readonly zeros: { buffer: Buffer; image: Image };

  constructor(readonly rhi: Rhi) {
    const visibility = ShaderStage.FRAGMENT | ShaderStage.COMPUTE;
    const inputs: GPUBindGroupLayoutEntry[] = [
      { binding: 0, visibility, buffer: { type: 'read-only-storage' } },
      { binding: 1, visibility, texture: { sampleType: 'uint', viewDimension: '2d-array' } },
    ];
    this.drawLayout = rhi.bindGroupLayout(inputs);
    this.foldLayout = rhi.bindGroupLayout([...inputs, { binding: 2, visibility, buffer: { type: 'storage' } }]);
    const draw = (depthStencil?: GPUDepthStencilState): Pipeline =>
      rhi.createRenderPipeline({
        name: 'stress draw',
        code: `${inputsCode}\n${drawCode}`,
        layouts: [this.drawLayout, rhi.constantsLayout],
        primitive: { topology: 'point-list' },
        fragment: { targets: [{ format: IMAGE.format }] },
        depthStencil,
      });
    const code = `${inputsCode}\n${foldCode}`;
    this.pipelines = {
      flat: draw(),
      deep: draw({ format: 'depth32float', depthWriteEnabled: true, depthCompare: 'greater-equal' }),
      fold: rhi.createComputePipeline({ name: 'stress fold', code, layouts: [this.foldLayout], rootConstantBytes: 4 }),
    };
    this.buffers = new BufferPool(rhi, { name: 'stress', usage: BufferUsage.STORAGE });
    this.images = new ImagePool(rhi, { usage: ImageUsage.RENDER_ATTACHMENT | ImageUsage.TEXTURE_BINDING });
    this.zeros = { buffer: this.buffers.createBuffer(BUFFER), image: this.images.createImage(IMAGE) };
  }

  get ready(): Promise<unknown> {
    return Promise.all(Object.values(this.pipelines).map(({ ready }) => ready));
  }
}

/** The imports of one run of a graph case, and how its frames are declared. */
export class GraphRun {
  private readonly ledger: Buffer;
  private readonly picture: Image;
  private readonly fence: Fence;
  /** The graph's own ids for the two ends of each history. */
  private readonly ids = new Map<string, string>();

  constructor(private readonly rig: GraphRig) {
    this.ledger = rig.buffers.createBuffer({ name: LEDGER, ...BUFFER });
    this.picture = rig.images.createImage({ name: PICTURE, ...IMAGE });
    this.fence = new Fence(rig.rhi);
  }

  declare(graph: FrameGraph, scopes: readonly GraphScope[], tick: number, trouble: Trouble | undefined): void {
    const declared = new Set<string>();
    for (const { sources, target, hasDepth } of scopes) {
      for (const id of [target.id, ...sources.map(({ id }) => id), ...(hasDepth ? ['depth'] : [])]) {
        const name = id.replace(/current|previous/, 'history');
        if (!declared.has(name)) this.declareAttachment(graph, name);
        declared.add(name);
      }
    }
    this.fence.reset();
    for (const step of scopes) graph.addScope(step.id, (scope) => this.declareScope(scope, step, tick, trouble));
    if (scopes.some(({ isLate }) => isLate)) graph.addScope('last', () => {});
  }

  async readInto(results: Results, done: number): Promise<void> {
    const [ledger, picture] = await Promise.all([this.ledger.read(), this.picture.read()]);
    const wordsOf = ({ id, part }: Part): Uint32Array =>
      new Uint32Array((id === LEDGER ? ledger : picture).buffer, part * PART_BYTES, PART_WORDS);
    for (const part of RESULT_PARTS) results.set(resultName(part, done), wordsOf(part));
  }

  dispose(): void {
    for (const owned of [this.ledger, this.picture, this.fence]) owned.dispose();
  }

  private declareAttachment({ attachments }: FrameGraph, id: string): void {
    if (id === LEDGER) attachments.importBuffer(id, this.ledger);
    else if (id === PICTURE) attachments.importImage(id, this.picture);
    else if (id === 'depth') {
      attachments.createTransientImage(id, { width: IMAGE_SIDE, height: IMAGE_SIDE, format: 'depth32float' });
    } else if (id.endsWith('history')) {
      const reset = !this.ids.has(id.replace('history', 'current'));
      const history = isImage(id)
        ? attachments.createHistoryImage(id, { ...IMAGE, reset, usage: this.picture.usage })
        : attachments.createHistoryBuffer(id, { ...BUFFER, reset, usage: this.ledger.usage });
      for (const end of ['current', 'previous'] as const) this.ids.set(id.replace('history', end), history[end]);
    } else if (isImage(id)) attachments.createTransientImage(id, IMAGE);
    else attachments.createTransientBuffer(id, BUFFER);
  }

  private idOf({ id }: Part): string {
    return this.ids.get(id) ?? id;
  }

  private declareScope(scope: Scope, step: GraphScope, tick: number, trouble: Trouble | undefined): void {
    const { kind, target, sources, items: count, salt } = step;
    const { flat, deep, fold } = this.rig.pipelines;
    scope.setEstimatedItemCount(count);
    scope.setHardwareQueueClass(step.queueClass);
    if (step.isLate) scope.executeAfter('last');
    if (step.fence) scope[step.fence === 'signal' ? 'signalFence' : 'waitFence'](this.fence);
    if (kind === 'copy') {
      scope.useCopyAttachment(this.idOf(sources[0]), placeOf(sources[0]));
      scope.useCopyAttachment(this.idOf(target), { ...placeOf(target), access: 'write' });
      scope.record(copyWords, (resources) => {
        const [from, to] = [sources[0], target].map((part) => this.handleOf(resources, part));
        return { from, to, count, salt, trouble };
      });
      return;
    }
    for (const source of sources) scope.useShaderAttachment(this.idOf(source), placeOf(source));
    if (kind === 'render') {
      const clear = step.clears ? [CLEAR_WORD, 0, 0, 0] : undefined;
      scope.useColorAttachment(this.idOf(target), { ...placeOf(target, '2d'), clear });
      if (step.hasDepth) scope.useDepthStencilAttachment('depth', { clear: step.clearsDepth ? 0 : undefined });
    } else {
      const access = step.isTargetDefined ? 'readWrite' : 'write';
      scope.useShaderAttachment(this.idOf(target), { ...placeOf(target), access });
    }
    const pipeline = (kind === 'compute' ? fold : step.hasDepth ? deep : flat).handle;
    const layout = kind === 'compute' ? this.rig.foldLayout : this.rig.drawLayout;
    scope.record(kind === 'compute' ? foldWords : drawPoints, (resources) => {
      const group = resources.bindGroup(layout, this.entriesOf(resources, step));
      return { pipeline, group, words: wordsIn(target), tick, count, salt, trouble };
    });
  }

  private handleOf(resources: ScopeResources, place: Part): PartHandle {
    const id = this.idOf(place);
    const handle = isImage(place.id) ? { image: resources.image(id).handle } : { buffer: resources.buffer(id).handle };
    return { ...handle, part: place.part, words: wordsIn(place) };
  }

  private entriesOf(resources: ScopeResources, { kind, sources, target }: GraphScope): BindGroupEntry[] {
    const { zeros } = this.rig;
    const bind = (part: Part): BindGroupEntry['resource'] =>
      isImage(part.id)
        ? resources.view(this.idOf(part), placeOf(part).view)
        : { buffer: resources.buffer(this.idOf(part)), ...rangeOf(part) };
    const bound: BindGroupEntry['resource'][] = [zeros.buffer, zeros.image.view()];
    for (const source of sources) bound[Number(isImage(source.id))] = bind(source);
    if (kind === 'compute') bound.push(bind(target));
    return bound.map((resource, binding) => ({ binding, resource }));
  }
}
