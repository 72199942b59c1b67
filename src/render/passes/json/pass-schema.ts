import * as v from 'valibot';

// Fields that are not listed are hints with no bearing on a WebGPU picture, such as stages, queues and bind flags.

/** O3DE's serialiser also takes a number that is written as text. */
const number = v.pipe(
  v.union([v.number(), v.pipe(v.string(), v.nonEmpty(), v.transform(Number))]),
  v.number(),
  v.finite(),
);
const count = v.pipe(number, v.integer(), v.minValue(0));
const name = v.pipe(v.string(), v.regex(/^[^.]+$/, 'a name is text without a dot'));
const list = <Item extends v.GenericSchema>(item: Item) => v.optional(v.array(item), []);
const file = v.object({ FilePath: v.string() });
const ref = v.object({ Pass: name, Attachment: v.optional(name) });
const connections = list(v.object({ LocalSlot: name, AttachmentRef: v.object({ Pass: name, Attachment: name }) }));
const lifetime = v.optional(v.picklist(['Transient', 'Imported']), 'Transient');
const loadAction = v.optional(v.picklist(['Load', 'Clear', 'DontCare', 'None']));
const storeAction = v.optional(v.picklist(['Store', 'DontCare', 'None']));
const multisampleState = v.optional(v.object({ samples: v.optional(count, 1) }));

const slot = v.object({
  Name: name,
  SlotType: v.picklist(['Input', 'Output', 'InputOutput']),
  ScopeAttachmentUsage: v.optional(v.string()),
  ShaderInputName: v.optional(v.string()),
  ImageViewDesc: v.optional(
    v.object({
      MipSliceMin: v.optional(count),
      MipSliceMax: v.optional(count),
      ArraySliceMin: v.optional(count),
      ArraySliceMax: v.optional(count),
      IsArray: v.optional(v.union([v.boolean(), count])),
      IsCubemap: v.optional(v.union([v.boolean(), count])),
      AspectFlags: v.optional(v.union([v.string(), v.array(v.string())])),
    }),
  ),
  LoadStoreAction: v.optional(
    v.object({
      ClearValue: v.optional(
        v.object({
          Value: v.optional(v.pipe(v.array(number), v.maxLength(4))),
          DepthStencilValue: v.optional(v.object({ Depth: v.optional(number), Stencil: v.optional(count) })),
        }),
      ),
      LoadAction: loadAction,
      StoreAction: storeAction,
      LoadActionStencil: loadAction,
      StoreActionStencil: storeAction,
    }),
    {},
  ),
});

const image = v.object({
  Name: name,
  Lifetime: lifetime,
  AssetRef: v.optional(file),
  SizeSource: v.optional(
    v.object({
      Source: v.optional(ref),
      Multipliers: v.optional(
        v.object({ WidthMultiplier: v.optional(number, 1), HeightMultiplier: v.optional(number, 1) }),
      ),
    }),
  ),
  FormatSource: v.optional(ref),
  MultisampleSource: v.optional(ref),
  GenerateFullMipChain: v.optional(v.boolean()),
  ImageDescriptor: v.optional(
    v.object({
      Format: v.optional(v.string()),
      Size: v.optional(v.object({ Width: v.optional(count), Height: v.optional(count), Depth: v.optional(count) })),
      ArraySize: v.optional(count),
      MipLevels: v.optional(count),
      MultisampleState: multisampleState,
    }),
    {},
  ),
});

const buffer = v.object({
  Name: name,
  Lifetime: lifetime,
  AssetRef: v.optional(file),
  BufferDescriptor: v.optional(v.object({ m_byteCount: v.optional(count), ByteCount: v.optional(count) }), {}),
});

/** Fields that are not listed go to a registered class. */
const passData = v.optional(
  v.looseObject({
    DrawListTag: v.optional(v.string()),
    DrawListSortType: v.optional(
      v.picklist(['KeyThenDepth', 'KeyThenReverseDepth', 'DepthThenKey', 'ReverseDepthThenKey']),
    ),
    PipelineViewTag: v.optional(v.string()),
    ShaderAsset: v.optional(file),
    StencilRef: v.optional(count),
    FullscreenDispatch: v.optional(v.boolean()),
    ThreadCountX: v.optional(count),
    ThreadCountY: v.optional(count),
    ThreadCountZ: v.optional(count),
    ShaderDataMappings: v.optional(
      v.record(v.string(), v.array(v.object({ Name: v.string(), Value: v.union([number, v.array(number)]) }))),
    ),
    PipelineGlobalConnections: v.optional(v.array(v.object({ GlobalName: name, Slot: name }))),
  }),
  {},
);

export const templateSchema = v.object({
  Name: v.pipe(v.string(), v.nonEmpty()),
  PassClass: v.string(),
  PassData: passData,
  Slots: list(slot),
  ImageAttachments: list(image),
  BufferAttachments: list(buffer),
  Connections: connections,
  FallbackConnections: list(v.object({ Input: name, Output: name })),
  PassRequests: list(
    v.object({
      Name: name,
      TemplateName: v.string(),
      Enabled: v.optional(v.boolean(), true),
      Connections: connections,
      PassData: passData,
      ExecuteAfter: list(name),
      ExecuteBefore: list(name),
    }),
  ),
});

export const headerSchema = v.object({
  ClassName: v.optional(v.string(), 'PassAsset'),
});

export const listSchema = v.object({
  AssetPaths: v.pipe(v.array(v.object({ Name: v.optional(v.string()), Path: v.string() })), v.maxLength(4096)),
});

export const pipelineSchema = v.object({
  Name: name,
  RootPassTemplate: v.string(),
  MainViewTag: v.optional(v.string()),
  RenderSettings: v.optional(v.object({ MultisampleState: multisampleState })),
});

export type TemplateJson = v.InferOutput<typeof templateSchema>;
export type SlotJson = v.InferOutput<typeof slot>;
export type ImageJson = v.InferOutput<typeof image>;
export type PassDataJson = v.InferOutput<typeof passData>;
