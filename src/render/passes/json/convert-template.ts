import type { Shader } from '../../shaders/shader.js';
import type { PassBuffer, PassImage, PassSlot, SlotType, SlotUsage } from '../pass-options.js';
import type { PassData, PassTemplate } from '../pass-template.js';
import { webGpuFormat } from './atom-formats.js';
import type { ImageJson, PassDataJson, SlotJson, TemplateJson } from './pass-schema.js';

const USAGES = new Map<string, SlotUsage>([
  ['RenderTarget', 'color'],
  ['DepthStencil', 'depthStencil'],
  ['Shader', 'shader'],
  // A subpass input is an image that the shader reads at its own pixel.
  ['SubpassInput', 'shader'],
  ['Copy', 'copy'],
  ['Resolve', 'resolve'],
  ['InputAssembly', 'inputAssembly'],
  ['Indirect', 'indirect'],
]);
const LOAD_OPS = { Load: 'load', Clear: 'clear', DontCare: 'dontCare', None: 'load' } as const;
const STORE_OPS = { Store: 'store', DontCare: 'discard', None: 'store' } as const;

const lowerFirst = (name: string): string => name.charAt(0).toLowerCase() + name.slice(1);

/** Turns a file's template into ours. `shaders` holds each shader file that it names, or why that could not be had. */
export function convertTemplate(json: TemplateJson, shaders: ReadonlyMap<string, Shader | string>): PassTemplate {
  const lacks = new Set<string>();
  const connectionsOf = (list: TemplateJson['Connections']): Record<string, string> =>
    Object.fromEntries(list.map(({ LocalSlot, AttachmentRef: ref }) => [LocalSlot, `${ref.Pass}.${ref.Attachment}`]));
  for (const { AssetRef } of [...json.ImageAttachments, ...json.BufferAttachments]) {
    if (AssetRef) lacks.add(`the attachment asset "${AssetRef.FilePath}"`);
  }
  return {
    name: json.Name,
    passClass: json.PassClass,
    data: convertData(json.PassData, shaders, lacks),
    slots: json.Slots.map((slot) => convertSlot(slot, lacks)),
    images: json.ImageAttachments.map((image) => convertImage(image, lacks)),
    buffers: json.BufferAttachments.map(
      ({ Name, Lifetime, BufferDescriptor }): PassBuffer => ({
        name: Name,
        lifetime: Lifetime === 'Imported' ? 'imported' : 'transient',
        size: BufferDescriptor.m_byteCount ?? BufferDescriptor.ByteCount,
      }),
    ),
    connections: connectionsOf(json.Connections),
    fallbacks: Object.fromEntries(json.FallbackConnections.map(({ Input, Output }) => [Output, Input])),
    requests: json.PassRequests.map((request) => ({
      name: request.Name,
      template: request.TemplateName,
      enabled: request.Enabled,
      connections: connectionsOf(request.Connections),
      data: convertData(request.PassData, shaders, lacks),
      executeAfter: request.ExecuteAfter,
      executeBefore: request.ExecuteBefore,
    })),
    lacks: [...lacks],
  };
}

function convertSlot(json: SlotJson, lacks: Set<string>): PassSlot {
  const { ScopeAttachmentUsage: usageName = 'Uninitialized', LoadStoreAction: action } = json;
  const usage = USAGES.get(usageName);
  if (!usage && usageName !== 'Uninitialized') lacks.add(`the attachment usage "${usageName}"`);
  const slot: PassSlot = {
    name: json.Name,
    type: lowerFirst(json.SlotType) as SlotType,
    usage,
    shaderInputName: json.ShaderInputName === 'NoBind' ? undefined : json.ShaderInputName,
    view: json.ImageViewDesc && convertView(json.ImageViewDesc),
  };
  // A transient that a shader or a copy writes starts as zeros, and there is no other way to clear it.
  if (usage !== 'color' && usage !== 'depthStencil') {
    if (action.LoadAction === 'Clear' && action.ClearValue?.Value?.some(Boolean)) {
      lacks.add(`a way to clear slot "${json.Name}", which is no render target`);
    }
    return slot;
  }

  const { Value: [red = 0, green = 0, blue = 0, alpha = 0] = [], DepthStencilValue } = action.ClearValue ?? {};
  const clear = usage === 'color' ? [red, green, blue, alpha] : (DepthStencilValue?.Depth ?? 0);
  return {
    ...slot,
    clear: action.LoadAction === 'Clear' ? clear : undefined,
    loadOp: action.LoadAction && LOAD_OPS[action.LoadAction],
    storeOp: action.StoreAction && STORE_OPS[action.StoreAction],
    stencilClear: action.LoadActionStencil === 'Clear' ? (DepthStencilValue?.Stencil ?? 0) : undefined,
    stencilLoadOp: action.LoadActionStencil && LOAD_OPS[action.LoadActionStencil],
    stencilStoreOp: action.StoreActionStencil && STORE_OPS[action.StoreActionStencil],
  };
}

function convertView(json: NonNullable<SlotJson['ImageViewDesc']>): GPUTextureViewDescriptor {
  const { MipSliceMin = 0, MipSliceMax, ArraySliceMin = 0, ArraySliceMax, IsArray, IsCubemap } = json;
  const aspect = String(json.AspectFlags);
  const flat = IsArray ? '2d-array' : ArraySliceMax === ArraySliceMin ? '2d' : undefined;
  return {
    baseMipLevel: MipSliceMin,
    mipLevelCount: MipSliceMax === undefined ? undefined : MipSliceMax - MipSliceMin + 1,
    baseArrayLayer: ArraySliceMin,
    arrayLayerCount: ArraySliceMax === undefined ? undefined : ArraySliceMax - ArraySliceMin + 1,
    dimension: IsCubemap ? (IsArray ? 'cube-array' : 'cube') : flat,
    aspect: aspect === 'Depth' ? 'depth-only' : aspect === 'Stencil' ? 'stencil-only' : undefined,
  };
}

function convertImage(json: ImageJson, lacks: Set<string>): PassImage {
  const { Format, Size, ArraySize, MipLevels, MultisampleState } = json.ImageDescriptor;
  const format = Format === undefined ? undefined : webGpuFormat(Format);
  if (Format !== undefined && !format) lacks.add(`the format "${Format}"`);
  if ((Size?.Depth ?? 1) > 1) lacks.add(`3D attachments, such as "${json.Name}"`);
  // Atom's "Pipeline" stands for the pipeline's render settings.
  const refOf = (ref: ImageJson['FormatSource']): string | undefined =>
    ref && (ref.Pass === 'Pipeline' ? 'PipelineGlobal.Output' : `${ref.Pass}.${ref.Attachment ?? ''}`);
  const followsPipeline = json.MultisampleSource?.Pass === 'Pipeline';
  const multipliers = json.SizeSource?.Multipliers;
  return {
    name: json.Name,
    lifetime: json.Lifetime === 'Imported' ? 'imported' : 'transient',
    format,
    width: Size?.Width,
    height: Size?.Height,
    arraySize: ArraySize,
    mipLevels: json.GenerateFullMipChain ? 'full' : MipLevels,
    sampleCount: followsPipeline ? 'pipeline' : MultisampleState && webGpuSamples(MultisampleState.samples),
    sizeSource: refOf(json.SizeSource?.Source),
    sizeMultipliers: multipliers && [multipliers.WidthMultiplier, multipliers.HeightMultiplier],
    formatSource: refOf(json.FormatSource),
    multisampleSource: followsPipeline ? undefined : refOf(json.MultisampleSource),
  };
}

/** WebGPU's only kind of multisampling has 4 samples. */
export const webGpuSamples = (samples: number): 1 | 4 => (samples > 1 ? 4 : 1);

function convertData(json: PassDataJson, shaders: ReadonlyMap<string, Shader | string>, lacks: Set<string>): PassData {
  const { DrawListTag, DrawListSortType, PipelineViewTag, ShaderAsset, StencilRef, ...others } = json;
  const { ShaderDataMappings, PipelineGlobalConnections, FullscreenDispatch, ...rest } = others;
  const { ThreadCountX, ThreadCountY, ThreadCountZ, $type, ...custom } = rest;
  const shader = ShaderAsset && shaders.get(ShaderAsset.FilePath);
  if (typeof shader === 'string') lacks.add(`a shader (${shader})`);
  const threads = [ThreadCountX, ThreadCountY, ThreadCountZ];
  const hasThreads = !FullscreenDispatch && threads.some((count) => count !== undefined);
  const mappings = ShaderDataMappings && Object.values(ShaderDataMappings).flat();
  const known = {
    drawList: DrawListTag,
    sort: DrawListSortType && lowerFirst(DrawListSortType),
    viewTag: PipelineViewTag,
    shader: typeof shader === 'string' ? undefined : shader,
    stencilReference: StencilRef,
    threads: hasThreads ? threads.map((count) => count ?? 1) : undefined,
    constants: mappings && Object.fromEntries(mappings.map(({ Name, Value }) => [Name, Value])),
    globals:
      PipelineGlobalConnections &&
      Object.fromEntries(PipelineGlobalConnections.map((one) => [one.GlobalName, one.Slot])),
  };
  return Object.fromEntries([
    ...Object.entries(custom).map(([name, value]) => [lowerFirst(name), value]),
    // What a request leaves out must not hide what its template has.
    ...Object.entries(known).filter(([, value]) => value !== undefined),
  ]);
}
