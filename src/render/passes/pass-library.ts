import { fail } from '../../shared/errors.js';
import { RasterPass } from '../drawing/raster-pass.js';
import { ComputePass } from './compute-pass.js';
import { CopyPass } from './copy-pass.js';
import { FullScreenTrianglePass } from './full-screen-triangle-pass.js';
import { MSAAResolvePass } from './msaa-resolve-pass.js';
import { MAX_PASS_DEPTH, ParentPass } from './parent-pass.js';
import type { Pass } from './pass.js';
import type { PassOptions } from './pass-options.js';
import type { LoadPassOptions, PassRequest, PassTemplate, PipelineDescriptor } from './pass-template.js';
import { RenderPipeline } from './render-pipeline.js';

/** Is given a request's and its template's options, with their `data` spread among them. */
export type PassClass = new (options: never) => Pass;

const MAX_PASSES = 4096;

/**
 * Pass classes and templates, by name. It belongs to no renderer. Main thread only.
 *
 * @example
 * ```ts
 * const library = new PassLibrary();
 * await library.load('passes/Vignette.pass');
 * pipeline.root.addChild(library.createPass({ name: 'Vignette', template: 'VignetteTemplate' }));
 * ```
 */
export class PassLibrary {
  private readonly templates = new Map<string, PassTemplate>();
  private readonly classes = new Map<string, PassClass>([
    ['ParentPass', ParentPass],
    ['RasterPass', RasterPass],
    ['FullScreenTriangle', FullScreenTrianglePass],
    ['ComputePass', ComputePass],
    ['CopyPass', CopyPass],
    ['MSAAResolvePass', MSAAResolvePass],
  ]);

  /** Lets templates name the class as their `passClass`. */
  registerClass(name: string, passClass: PassClass): void {
    if (typeof passClass !== 'function') fail('invalid-argument', `the pass class "${name}" must be a class`);
    if (this.classes.has(name)) fail('invalid-argument', `the pass class name "${name}" is taken`);
    this.classes.set(name, passClass);
  }

  /** What it refers to need not be there until a pass is made from it. */
  addTemplate(template: PassTemplate): void {
    this.addTemplates([template]);
  }

  findTemplate(name: string): PassTemplate | undefined {
    return this.templates.get(name);
  }

  /** Adds the template of a `.pass` file, or those of a list of such files, and returns them. */
  async load(location: string | URL, options: LoadPassOptions = {}): Promise<PassTemplate[]> {
    const { loadPassFile } = await import('./json/load-pass-file.js');
    const templates = await loadPassFile(location, options);
    this.addTemplates(templates);
    return templates;
  }

  /** Makes the pipeline that a descriptor file asks for, from templates that are already here. */
  async loadPipeline(location: string | URL): Promise<RenderPipeline> {
    const { loadPipelineFile } = await import('./json/load-pass-file.js');
    return this.createPipeline(await loadPipelineFile(location));
  }

  /** The templates, classes, files and features that making a pass from a template would need, and that are not here. */
  missing(templateName: string): string[] {
    const missing = new Set<string>();
    // A set's iterator also visits what is added meanwhile.
    const names = new Set([templateName]);
    for (const name of names) {
      const template = this.templates.get(name);
      if (!template) missing.add(`the template "${name}"`);
      else if (!this.classes.has(template.passClass)) missing.add(`the pass class "${template.passClass}"`);
      for (const lack of template?.lacks ?? []) missing.add(lack);
      for (const request of template?.requests ?? []) names.add(request.template);
    }
    return [...missing];
  }

  /** Makes a pass and its subtree. Fails with the list of `missing`, if that has anything in it. */
  createPass(request: PassRequest): Pass {
    const missing = this.missing(request.template);
    if (missing.length > 0) fail('not-found', `cannot make pass "${request.name}" without ${missing.join(', ')}`);
    return this.instantiate(request, [], { passes: 0 });
  }

  /** Makes a pipeline whose root is a pass of that template. */
  createPipeline({ rootTemplate, ...options }: PipelineDescriptor): RenderPipeline {
    const root = this.createPass({ name: options.name, template: rootTemplate }) as ParentPass;
    return new RenderPipeline({ ...options, root });
  }

  private addTemplates(templates: readonly PassTemplate[]): void {
    const names = new Set<string>();
    for (const { name } of templates) {
      if (typeof name !== 'string' || !name) fail('invalid-argument', 'a pass template needs a name');
      if (this.templates.has(name) || names.has(name)) fail('invalid-argument', `the template name "${name}" is taken`);
      names.add(name);
    }
    for (const template of templates) this.templates.set(template.name, template);
  }

  private instantiate(request: PassRequest, ancestors: readonly string[], count: { passes: number }): Pass {
    const template = this.templates.get(request.template) as PassTemplate;
    const chain = [...ancestors, template.name];
    if (ancestors.includes(template.name)) fail('invalid-argument', `a template holds itself: ${chain.join(' → ')}`);
    if (chain.length > MAX_PASS_DEPTH || ++count.passes > MAX_PASSES) {
      fail('limit-exceeded', `template "${chain[0]}" has more than ${MAX_PASS_DEPTH} levels or ${MAX_PASSES} passes`);
    }
    const { slots, images, buffers, fallbacks, requests = [] } = template;
    const { name, enabled, executeAfter, executeBefore } = request;
    const connections = { ...template.connections, ...request.connections };
    const options: PassOptions = {
      ...template.data,
      ...request.data,
      ...{ name, enabled, slots, images, buffers, connections, fallbacks, executeAfter, executeBefore },
    };
    const pass = new (this.classes.get(template.passClass) as PassClass)(options as never);
    for (const child of requests) {
      if (!(pass instanceof ParentPass)) {
        fail(
          'invalid-argument',
          `template "${template.name}" has children, but ${template.passClass} is no ParentPass`,
        );
      }
      pass.addChild(this.instantiate(child, chain, count));
    }
    return pass;
  }
}
