// WebGPU's descriptors, without their GPU objects. WebGPU checks the values, but Dawn's addon ends the process at some
// wrong types, such as null for a dictionary. So the types are checked here, and unknown members are dropped.
import * as v from 'valibot';

type Entries = Record<string, v.GenericSchema>;

export const whole: v.GenericSchema<number> = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(2 ** 32 - 1));
export const wholeUpTo = (most: number): v.GenericSchema => v.pipe(whole, v.maxValue(most));
export const list = (item: v.GenericSchema, most: number): v.GenericSchema => v.pipe(v.array(item), v.maxLength(most));
/** A value of one of WebGPU's enumerations, or of ours. */
export const word: v.GenericSchema = v.pipe(v.string(), v.regex(/^[a-zA-Z\d-]{1,40}$/));
export const text: v.GenericSchema<string> = v.pipe(v.string(), v.maxLength(4096));

const real = v.pipe(v.number(), v.minValue(-3.4e38), v.maxValue(3.4e38));
const flag = v.boolean();
const all = (names: string, schema: v.GenericSchema): Entries => v.entriesFromList(names.split(' '), schema);
const dictionary = (optional: Entries, required: Entries = {}): v.GenericSchema =>
  v.object({ ...v.partial(v.object(optional)).entries, ...required });

export const sampler = dictionary({
  ...all('addressModeU addressModeV addressModeW magFilter minFilter mipmapFilter compare', word),
  ...all('lodMinClamp lodMaxClamp', real),
  maxAnisotropy: wholeUpTo(0xffff),
});

export const view = dictionary({
  ...all('format dimension aspect', word),
  ...all('usage baseMipLevel mipLevelCount baseArrayLayer arrayLayerCount', whole),
});

export const layoutEntry = dictionary(
  {
    buffer: dictionary({ type: word, hasDynamicOffset: flag, minBindingSize: whole }),
    sampler: dictionary({ type: word }),
    texture: dictionary({ sampleType: word, viewDimension: word, multisampled: flag }),
    storageTexture: dictionary({ access: word, viewDimension: word }, { format: word }),
  },
  { binding: whole, visibility: wholeUpTo(7) },
);

const stage = { entryPoint: text, constants: v.record(text, v.union([v.number(), flag])) };
const attribute = v.object({ format: word, offset: whole, shaderLocation: whole });
const vertexBuffer = dictionary({ stepMode: word }, { arrayStride: whole, attributes: list(attribute, 64) });
const blend = dictionary(all('operation srcFactor dstFactor', word));
const target = dictionary(
  { blend: v.object({ color: blend, alpha: blend }), writeMask: wholeUpTo(15) },
  { format: word },
);
const face = dictionary(all('compare failOp depthFailOp passOp', word));

export const pipelineState = dictionary({
  compute: dictionary(stage),
  vertex: dictionary({ ...stage, buffers: list(v.nullable(vertexBuffer), 16) }),
  fragment: dictionary(stage, { targets: list(v.nullable(target), 8) }),
  primitive: dictionary({ ...all('topology stripIndexFormat frontFace cullMode', word), unclippedDepth: flag }),
  depthStencil: dictionary(
    {
      depthWriteEnabled: flag,
      depthCompare: word,
      ...all('stencilFront stencilBack', face),
      ...all('stencilReadMask stencilWriteMask', whole),
      ...all('depthBias depthBiasSlopeScale depthBiasClamp', real),
    },
    { format: word },
  ),
  multisample: dictionary({ count: whole, mask: whole, alphaToCoverageEnabled: flag }),
});

export const access: v.GenericSchema = v.picklist(['read', 'write', 'readWrite']);

export const useOptions = dictionary(
  {
    view,
    range: v.object({ offset: whole, size: whole }),
    ...all('depthSlice stencilClear', whole),
    ...all('loadOp storeOp stencilLoadOp stencilStoreOp', word),
    clear: v.union([real, list(real, 4)]),
    overwrites: flag,
    source: text,
  },
  { access },
);
