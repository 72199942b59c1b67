import { SwapChain } from 'heddle/graph';
import { expect, test, vi } from 'vitest';
import { codeOf } from '../support/errors.js';
import { submit, useGpu } from '../support/gpu.js';

const gpu = useGpu();

function clear(chain: SwapChain, red: number): void {
  const attachment = { view: chain.currentImage.view().native, clearValue: [red / 255, 0, 0, 1] };
  submit(gpu.rhi, (encoder) =>
    encoder.beginRenderPass({ colorAttachments: [{ ...attachment, loadOp: 'clear', storeOp: 'store' }] }).end(),
  );
  chain.present();
}

test('frames go round its images', async () => {
  const chain = new SwapChain(gpu.rhi, { width: 1, height: 1, imageCount: 3 });
  const indices = [10, 20, 30, 40].map((red) => {
    const index = chain.currentImageIndex;
    clear(chain, red);
    return index;
  });
  expect(indices).toEqual([0, 1, 2, 0]);
  expect(await Promise.all(chain.images.map(async (image) => (await image.read())[0]))).toEqual([40, 20, 30]);
  expect((await chain.presentedImage.read())[0]).toBe(40);
});

test('a resize makes all images again and goes back to the first, and a refused one changes nothing', async () => {
  const chain = new SwapChain(gpu.rhi, { width: 1, height: 1, imageCount: 2 });
  const { images } = chain;
  chain.present();
  expect([codeOf(() => chain.resize(0, 1)), codeOf(() => chain.resize(1, 1e6))]).toEqual([
    'invalid-argument',
    'limit-exceeded',
  ]);
  images[1].frameAttachment = 'output';
  expect([codeOf(() => chain.resize(3, 2)), images[0].isDisposed, chain.currentImageIndex]).toEqual([
    'invalid-operation',
    false,
    1,
  ]);
  images[1].frameAttachment = undefined;
  chain.resize(3, 2);
  expect([chain.width, chain.height, chain.currentImageIndex, images[1].isDisposed]).toEqual([3, 2, 0, true]);
  expect(await chain.currentImage.read()).toHaveLength(24);
  chain.dispose();
  expect(codeOf(() => chain.present())).toBe('invalid-operation');
});

test.each([
  [{ width: 0 }, 'invalid-argument'],
  [{ height: 0 }, 'invalid-argument'],
  [{ imageCount: 0 }, 'invalid-argument'],
  [{ format: 'depth32float' }, 'invalid-argument'],
  [{ canvas: { getContext: () => null } }, 'invalid-argument'],
  [{ verticalSyncInterval: 2 }, 'unsupported'],
])('%j is refused with %s', (options, code) => {
  expect(codeOf(() => new SwapChain(gpu.rhi, { width: 1, height: 1, ...options }))).toBe(code);
});

test("a canvas's texture is taken only when it is drawn to, and never kept past its expiry", async () => {
  let configuration: GPUCanvasConfiguration;
  let texture: GPUTexture | undefined;
  const context = {
    configure: (given) => {
      configuration = given;
    },
    unconfigure: vi.fn(),
    getCurrentTexture: () => {
      texture ??= configuration.device.createTexture({ ...configuration, size: [canvas.width, canvas.height] });
      return texture;
    },
  };
  const canvas = { width: 1, height: 1, getContext: () => context };
  const chain = new SwapChain(gpu.rhi, { canvas: canvas as never, imageCount: 3, format: 'rgba8unorm' });
  chain.resize(2, 1);
  chain.currentImage.view();
  expect([texture, canvas.width, chain.imageCount]).toEqual([undefined, 1, 1]);
  for (const red of [50, 60]) {
    clear(chain, red);
    expect(canvas.width).toBe(2);
    const read = chain.presentedImage.read();
    texture.destroy();
    texture = undefined;
    expect((await read)[0]).toBe(red);
  }
  canvas.width = 5;
  expect(codeOf(() => clear(chain, 0))).toBe('invalid-operation');
  chain.dispose();
  expect(context.unconfigure).toHaveBeenCalledOnce();
});
