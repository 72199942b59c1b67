import * as v from 'valibot';
import type { RenderStates } from '../../shaders/render-states.js';

/** `checkFormatVersion` has checked it. */
export const formatVersion = v.optional(v.number());

/** O3DE's tools write option values as strings. */
const optionValue = v.pipe(
  v.union([v.boolean(), v.number(), v.string()]),
  v.transform((value) =>
    typeof value === 'string' && /^(true|false|-?(0|[1-9]\d*))$/.test(value) ? JSON.parse(value) : value,
  ),
);
export const optionValues = v.record(v.string(), optionValue);

/** One of O3DE's names, in any case, as WebGPU's word for it. */
export function named<const Value>(names: Record<string, Value>): v.GenericSchema<string, Value> {
  const find = (input: string): string | undefined =>
    Object.keys(names).find((name) => name.toLowerCase() === input.toLowerCase());
  return v.pipe(
    v.string(),
    v.check((input) => !!find(input), `expected one of ${Object.keys(names).join(', ')}`),
    v.transform((input) => names[find(input) as string]),
  );
}

const compare = named({
  Never: 'never',
  Less: 'less',
  Equal: 'equal',
  LessEqual: 'less-equal',
  Greater: 'greater',
  NotEqual: 'not-equal',
  GreaterEqual: 'greater-equal',
  Always: 'always',
});
const stencilOperation = named({
  Keep: 'keep',
  Zero: 'zero',
  Replace: 'replace',
  IncrementSaturate: 'increment-clamp',
  DecrementSaturate: 'decrement-clamp',
  Invert: 'invert',
  Increment: 'increment-wrap',
  Decrement: 'decrement-wrap',
});
const factor = named({
  Zero: 'zero',
  One: 'one',
  ColorSource: 'src',
  ColorSourceInverse: 'one-minus-src',
  AlphaSource: 'src-alpha',
  AlphaSourceInverse: 'one-minus-src-alpha',
  AlphaDest: 'dst-alpha',
  AlphaDestInverse: 'one-minus-dst-alpha',
  ColorDest: 'dst',
  ColorDestInverse: 'one-minus-dst',
  AlphaSourceSaturate: 'src-alpha-saturated',
  Factor: 'constant',
  FactorInverse: 'one-minus-constant',
});
const operation = named({
  Add: 'add',
  Subtract: 'subtract',
  SubtractReverse: 'reverse-subtract',
  Minimum: 'min',
  Maximum: 'max',
});

/** A number, or its text, such as `"0xFF"`. */
const number = v.pipe(v.union([v.number(), v.string()]), v.transform(Number), v.finite());
const bits = (max: number) => v.pipe(number, v.integer(), v.minValue(0), v.maxValue(max));
const fields = <Entries extends v.ObjectEntries>(entries: Entries) => v.partial(v.strictObject(entries));

const stencilFace = v.pipe(
  fields({ Func: compare, FailOp: stencilOperation, DepthFailOp: stencilOperation, PassOp: stencilOperation }),
  v.transform((face) => ({
    compare: face.Func,
    failOp: face.FailOp,
    depthFailOp: face.DepthFailOp,
    passOp: face.PassOp,
  })),
);

export const shaderSchema = v.strictObject({
  Source: v.string(),
  ...fields({
    FormatVersion: formatVersion,
    DrawList: v.string(),
    ProgramSettings: fields({
      EntryPoints: v.array(
        v.strictObject({
          name: v.string(),
          type: named({ Vertex: 'vertex', Fragment: 'fragment', Compute: 'compute' }),
        }),
      ),
    }),
    DepthStencilState: fields({
      Depth: fields({ Enable: v.boolean(), WriteMask: named({ Zero: false, All: true }), CompareFunc: compare }),
      Stencil: fields({
        Enable: v.boolean(),
        ReadMask: bits(255),
        WriteMask: bits(255),
        FrontFace: stencilFace,
        BackFace: stencilFace,
      }),
    }),
    RasterState: fields({
      CullMode: named({ None: 'none', Front: 'front', Back: 'back' }),
      DepthBias: v.pipe(number, v.integer()),
      DepthBiasSlopeScale: number,
      DepthBiasClamp: number,
    }),
    GlobalTargetBlendState: fields({
      Enable: v.boolean(),
      WriteMask: bits(15),
      BlendSource: factor,
      BlendDest: factor,
      BlendOp: operation,
      BlendAlphaSource: factor,
      BlendAlphaDest: factor,
      BlendAlphaOp: operation,
    }),
  }).entries,
});

export const variantListSchema = v.strictObject({
  FormatVersion: formatVersion,
  Shader: v.string(),
  Variants: v.pipe(v.array(v.strictObject({ StableId: v.number(), Options: optionValues })), v.maxLength(65536)),
});

export function renderStatesOf(data: v.InferOutput<typeof shaderSchema>): RenderStates {
  const { RasterState: raster = {}, GlobalTargetBlendState: blend = {} } = data;
  const { Depth: depth = {}, Stencil: stencil = {} } = data.DepthStencilState ?? {};
  return {
    cullMode: raster.CullMode,
    depthBias: raster.DepthBias,
    depthBiasSlopeScale: raster.DepthBiasSlopeScale,
    depthBiasClamp: raster.DepthBiasClamp,
    depthWrite: depth.Enable === false ? false : depth.WriteMask,
    depthCompare: depth.Enable === false ? 'always' : depth.CompareFunc,
    stencil: stencil.Enable
      ? {
          stencilFront: stencil.FrontFace,
          stencilBack: stencil.BackFace,
          stencilReadMask: stencil.ReadMask,
          stencilWriteMask: stencil.WriteMask,
        }
      : undefined,
    writeMask: blend.WriteMask,
    blend: blend.Enable
      ? {
          color: { srcFactor: blend.BlendSource, dstFactor: blend.BlendDest, operation: blend.BlendOp },
          alpha: { srcFactor: blend.BlendAlphaSource, dstFactor: blend.BlendAlphaDest, operation: blend.BlendAlphaOp },
        }
      : undefined,
  };
}
