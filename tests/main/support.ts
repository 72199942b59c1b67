import {
  BufferPool,
  BufferUsage,
  createRuntime,
  type FrameGraph,
  ImagePool,
  ImageUsage,
  type Runtime,
  type RuntimeOptions,
  type Scope,
  ShaderStage,
} from 'heddle/graph';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { COVER_WGSL } from '../support/gpu.js';
import { play } from './fixtures/jobs.js';

export const worker = new URL('./fixtures/worker.ts', import.meta.url);
export const SMALL = { width: 4, height: 4, format: 'rgba8unorm' } as const;
export const RED = [255, 0, 0, 255];
export const GREEN = [0, 255, 0, 255];
export const ZERO = [0, 0, 0, 0];
export const ALL_OFF = {
  bundles: false,
  planCache: false,
  aliasing: false,
  culling: false,
  discarding: false,
  mergePasses: false,
  asyncQueues: false,
};

const { STORAGE, UNIFORM, VERTEX, INDEX, INDIRECT, QUERY_RESOLVE } = BufferUsage;
const { RENDER_ATTACHMENT, TEXTURE_BINDING } = ImageUsage;

/** A runtime with short ways to make what tests draw with. */
export class Bench {
  runtime!: Runtime;
  readonly warnings: string[] = [];

  static async create(options: RuntimeOptions = {}): Promise<Bench> {
    return new Bench().start(options);
  }

  async start(options: RuntimeOptions): Promise<this> {
    const onWarning = (message: string) => this.warnings.push(message);
    this.runtime = await createRuntime({ workers: 0, worker, onWarning, ...options });
    return this;
  }

  get rhi() {
    return this.runtime.rhi;
  }

  /** What every command encoder and render pass inherits, to spy on. */
  prototypes(): { encoder: GPUCommandEncoder; pass: GPURenderPassEncoder } {
    const encoder = this.rhi.devices[0].native.createCommandEncoder();
    const view = this.image().view().native;
    const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'load', storeOp: 'store' }] });
    pass.end();
    return { encoder: Object.getPrototypeOf(encoder), pass: Object.getPrototypeOf(pass) };
  }

  frame(declare: (graph: FrameGraph) => void) {
    return this.runtime.frame(declare);
  }

  /** A frame of one scope. `imports` gives images and buffers their ids. */
  scope(imports: Record<string, unknown>, declare: (scope: Scope) => void) {
    return this.frame((graph) => {
      importAll(graph, imports);
      graph.addScope('only', declare);
    });
  }

  image(descriptor = {}) {
    const usage = RENDER_ATTACHMENT | TEXTURE_BINDING;
    return new ImagePool(this.rhi, { usage: 31 }).createImage({ ...SMALL, usage, ...descriptor });
  }

  /** Of that many bytes, or holding those words. */
  buffer(contents: number | number[] | ArrayBufferView, descriptor = {}) {
    const data = Array.isArray(contents) ? new Uint32Array(contents) : contents;
    const pool = new BufferPool(this.rhi, { usage: STORAGE | UNIFORM | VERTEX | INDEX | INDIRECT | QUERY_RESOLVE });
    if (typeof data === 'number') return pool.createBuffer({ size: data, ...descriptor });
    return pool.createBuffer({ size: data.byteLength, ...descriptor }, data);
  }

  /** Covers the target with the value of a WGSL expression. */
  paint(color: string, { code = '', format = 'rgba8unorm', blend = undefined, ...rest } = {}) {
    return this.rhi.createRenderPipeline({
      code: `${COVER_WGSL} ${code} @fragment fn paint(@builtin(position) at: vec4f) -> @location(0) vec4f { return ${color}; }`,
      fragment: { targets: [{ format, blend }] },
      ...rest,
    });
  }

  /** Instance i covers pixel i of an 8×8 target, round and round, blending in a colour so that order shows. */
  dots() {
    const over = { srcFactor: 'src-alpha', dstFactor: 'one-minus-src-alpha' } as const;
    return this.rhi.createRenderPipeline({
      code: `
        struct Dot { @builtin(position) at: vec4f, @location(0) @interpolate(flat) item: u32 }
        @vertex fn place(@builtin(vertex_index) i: u32, @builtin(instance_index) item: u32) -> Dot {
          let pixel = vec2f(vec2u(item % 8u, item / 8u % 8u)) + vec2f(vec2u(i & 1u, i >> 1u)) * 1.4;
          return Dot(vec4f(pixel.x / 4.0 - 1.0, 1.0 - pixel.y / 4.0, 0.5, 1.0), item);
        }
        @fragment fn paint(dot: Dot) -> @location(0) vec4f {
          return vec4f(unpack4x8unorm((dot.item + 1u) * 2654435761u).gba, 0.5);
        }`,
      fragment: { targets: [{ format: 'rgba8unorm', blend: { color: over, alpha: over } }] },
    });
  }

  /** A scope that draws `color`, a WGSL expression of `texel`, the input's value at the same pixel. */
  effect(color: string, format = 'rgba8unorm') {
    const layout = this.rhi.bindGroupLayout([
      { binding: 0, visibility: ShaderStage.FRAGMENT, texture: { sampleType: 'unfilterable-float' } },
    ]);
    const code = `@group(0) @binding(0) var input: texture_2d<f32>; fn shade(texel: vec4f) -> vec4f { return ${color}; }`;
    const pipeline = this.paint('shade(textureLoad(input, vec2u(at.xy), 0))', { code, format, layouts: [layout] });
    return (input: string, output: string, from = {}, to = {}) =>
      (scope: Scope) => {
        scope.useShaderAttachment(input, from);
        scope.useColorAttachment(output, to);
        scope.record(play, (resources) => ({
          setup: [
            ['setPipeline', pipeline.handle],
            ['setBindGroup', 0, resources.bindGroup(layout, [{ binding: 0, resource: resources.view(input) }])],
          ],
          each: [['draw', 3]],
        }));
      };
  }

  /** A compute pipeline whose `body` works on `words`, and the calls that bind it to a buffer. */
  kernel(body: string, { code = '', ...rest } = {}) {
    const layout = this.rhi.bindGroupLayout([
      { binding: 0, visibility: ShaderStage.COMPUTE, buffer: { type: 'storage' } },
    ]);
    const pipeline = this.rhi.createComputePipeline({
      code: `@group(0) @binding(0) var<storage, read_write> words: array<u32>; ${code}
        @compute @workgroup_size(1) fn run(@builtin(workgroup_id) id: vec3u) { ${body} }`,
      layouts: [layout],
      ...rest,
    });
    const bind = (resources, id: string) => [
      ['setPipeline', pipeline.handle],
      ['setBindGroup', 0, resources.bindGroup(layout, [{ binding: 0, resource: resources.buffer(id) }])],
    ];
    const scope = (id: string) => (scope: Scope) => {
      scope.useShaderAttachment(id, { access: 'readWrite' });
      scope.record(play, (resources) => ({ setup: bind(resources, id), each: [['dispatchWorkgroups', 1]] }));
    };
    return { bind, scope };
  }
}

/** One runtime for a file or a block. Options go back after each test, and a warning that a test leaves fails it. */
export function useBench(options: RuntimeOptions = {}): Bench {
  const bench = new Bench();
  let defaults: Runtime['settings'];
  beforeAll(async () => {
    defaults = (await bench.start(options)).runtime.settings;
  });
  afterEach(async () => {
    bench.runtime.configure(defaults);
    await Promise.all(bench.rhi.devices.map((device) => device.idle()));
    expect(bench.warnings.splice(0)).toEqual([]);
  });
  afterAll(() => bench.runtime?.dispose());
  return bench;
}

export function importAll({ attachments }: FrameGraph, imports: Record<string, unknown>): void {
  for (const [id, resource] of Object.entries(imports)) {
    attachments[resource.kind === 'image' ? 'importImage' : 'importBuffer'](id, resource);
  }
}

export const drawOnce = (pipeline, setup = []) => ({
  setup: [['setPipeline', pipeline.handle], ...setup],
  each: [['draw', 3]],
});

/** A scope that only clears a target. */
export const clears =
  (id: string, clear: number[], options = {}) =>
  (scope: Scope) =>
    scope.useColorAttachment(id, { clear, ...options });

/** A scope that copies one texel. */
export const copyImage =
  (from: string, to: string, where = {}) =>
  (scope: Scope) => {
    scope.useCopyAttachment(from);
    scope.useCopyAttachment(to, { access: 'write' });
    scope.record(play, (resources) => {
      const [source, target] = [from, to].map((id) => ({ texture: resources.image(id).handle }));
      return { each: [['copyTextureToTexture', { ...source, ...where }, target, [1, 1]]] };
    });
  };

/** A scope that copies one whole buffer to another. */
export const copy = (from: string, to: string) => (scope: Scope) => {
  scope.useCopyAttachment(from);
  scope.useCopyAttachment(to, { access: 'write' });
  scope.record(play, (resources) => {
    const source = resources.buffer(from);
    return { each: [['copyBufferToBuffer', source.handle, 0, resources.buffer(to).handle, 0, source.size]] };
  });
};

export const wordsOf = async (buffer, options?) => [...new Uint32Array((await buffer.read(options)).buffer)];

/** The bytes of the pixel at x, y. */
export const pixelOf = async (image, x = 0, y = 0, options = {}) => [
  ...(await image.read({ x, y, width: 1, height: 1, ...options })),
];
