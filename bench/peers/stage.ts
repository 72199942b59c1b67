import { readPicture } from '../read-picture.js';
import { HEIGHT, type Setup, type Trial, WIDTH } from '../trial.js';
import { TriangleCounter } from './triangle-counter.js';

/** What a peer's trial is written against: it sets its scene up on the canvas, and returns how to draw a frame. */
export type Peer = (canvas: HTMLCanvasElement, setup: Setup) => Promise<(time: number) => void>;

async function provideWebGpuInNode(): Promise<void> {
  const { create, globals } = await import('webgpu');
  Object.assign(globalThis, globals, { self: globalThis });
  const navigator = { gpu: create(['backend=null']), userAgent: 'Node' };
  Object.defineProperty(globalThis, 'navigator', { value: navigator, configurable: true });
}

/**
 * Makes a peer a trial. Its canvas is backed by a plain texture, as our own target is, so that nobody pays for
 * presenting. Triangles are counted at the WebGPU calls, whatever the engine's own statistics say.
 */
export function onStage(peer: Peer): (setup: Setup) => Promise<Trial> {
  return async (setup) => {
    if (setup.host === 'node') await provideWebGpuInNode();
    const counter = new TriangleCounter();
    const compiling: Promise<unknown>[] = [];
    const { createRenderPipelineAsync } = GPUDevice.prototype;
    GPUDevice.prototype.createRenderPipelineAsync = function (descriptor) {
      const pipeline = createRenderPipelineAsync.call(this, descriptor);
      compiling.push(pipeline);
      return pipeline;
    };

    let configuration: GPUCanvasConfiguration;
    let target: GPUTexture;
    let gpuError: string | undefined;
    const canvas = setup.host === 'node' ? ({ style: {} } as HTMLCanvasElement) : document.createElement('canvas');
    const context = {
      canvas,
      configure(given: GPUCanvasConfiguration) {
        configuration = given;
        const { device, format, viewFormats, usage = GPUTextureUsage.RENDER_ATTACHMENT } = given;
        const size = [WIDTH, HEIGHT];
        target = device.createTexture({ size, format, viewFormats, usage: usage | GPUTextureUsage.COPY_SRC });
        device.addEventListener('uncapturederror', ({ error }) => (gpuError ??= error.message));
      },
      unconfigure() {},
      getConfiguration: () => configuration,
      getCurrentTexture: () => target,
    };
    Object.assign(canvas, { width: WIDTH, height: HEIGHT, getContext: () => context });
    Object.assign(canvas.style, { width: `${WIDTH}px`, height: `${HEIGHT}px` });
    if (setup.host === 'chromium') document.body.append(canvas);

    return {
      frame: await peer(canvas, setup),
      async idle() {
        await configuration.device.queue.onSubmittedWorkDone();
        // An engine that skips draws while it compiles would be timed on less than the scene.
        await Promise.all(compiling.splice(0));
        if (gpuError) throw new Error(gpuError);
      },
      beginCounting: () => counter.begin(),
      counts: async () => ({ triangles: await counter.total(configuration.device) }),
      picture: () => readPicture(configuration.device, target),
    };
  };
}
