import { type Attachment, BLANK_SHAPE, type PipelineOutput, shapeOf } from './pass-attachment.js';

/** Stands in for the output of a pipeline that has drawn no frame. */
const PLACEHOLDER = { ...BLANK_SHAPE, format: 'rgba8unorm' } as const;

const isSrgb = (format: GPUTextureFormat): boolean => format.endsWith('-srgb');

export const srgbViewFormat = ({ format, viewFormats }: PipelineOutput): GPUTextureFormat | undefined =>
  isSrgb(format) ? format : viewFormats.find(isSrgb);

/**
 * The globals that name a pipeline's output. `LinearOutput` is an sRGB view, which encodes what is drawn to it and blends
 * in linear light; it is there only if the output allows such a view.
 */
export function outputGlobals(pipelineName: string, resource: PipelineOutput | undefined): Map<string, Attachment> {
  const shape = resource ? shapeOf(resource) : PLACEHOLDER;
  // The ids of other attachments have a dot.
  const output: Attachment = { ...shape, id: `${pipelineName}:output`, origin: 'output', resource };
  const format = resource ? srgbViewFormat(resource) : 'rgba8unorm-srgb';
  const globals = new Map([['Output', output]]);
  return format ? globals.set('LinearOutput', { ...output, format, isReinterpreted: true }) : globals;
}

/** Whether a tree resolved for `resolved` also suits `output`. */
export function fitsOutput(resolved: Attachment, output: PipelineOutput): boolean {
  const last = resolved.resource as PipelineOutput | undefined;
  if (resolved.width !== output.width || resolved.height !== output.height) return false;
  if (last === output) return true;
  if (last?.isCanvas !== output.isCanvas || last.viewFormats.join() !== output.viewFormats.join()) return false;
  const { format, sampleCount, mipLevels, arraySize } = shapeOf(output);
  return (
    format === resolved.format &&
    sampleCount === resolved.sampleCount &&
    mipLevels === resolved.mipLevels &&
    arraySize === resolved.arraySize
  );
}
