import type { MaterialLoaderOptions } from '../materials/material-loader.js';
import type { AttachmentRef, PassOptions } from './pass-options.js';
import type { RenderPipelineOptions } from './render-pipeline.js';

/** The options that are a class's own, such as `shader` or `drawList`. */
export type PassData = Readonly<Record<string, unknown>>;

/** A recipe for passes. */
export interface PassTemplate extends Pick<PassOptions, 'slots' | 'images' | 'buffers' | 'connections' | 'fallbacks'> {
  readonly name: string;
  /** The name of a built-in or registered class. */
  readonly passClass: string;
  readonly data?: PassData;
  /** Its children. */
  readonly requests?: readonly PassRequest[];
  /** What its file asks for and could not be had. No pass is made from a template that lacks something. */
  readonly lacks?: readonly string[];
}

/** Asks for a pass from a template. */
export interface PassRequest extends Pick<PassOptions, 'name' | 'enabled' | 'executeAfter' | 'executeBefore'> {
  readonly template: string;
  /** These and `data` are laid over the template's. */
  readonly connections?: Readonly<Record<string, AttachmentRef>>;
  readonly data?: PassData;
}

/** A pipeline whose root is made from a template. */
export interface PipelineDescriptor extends Omit<RenderPipelineOptions, 'root'> {
  rootTemplate: string;
}

/** Where the files that a pass file names may lie, and the modules that its shaders may include besides Heddle's. */
export interface LoadPassOptions extends Pick<MaterialLoaderOptions, 'root' | 'aliases' | 'imports' | 'signal'> {}
