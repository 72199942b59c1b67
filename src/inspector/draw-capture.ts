import type { Manifest } from '../main/capture/manifest.js';
import { type Capture, readCapture } from '../main/capture/read-capture.js';
import { REPLAY_OPTIONS, replayFrame } from '../main/capture/replay-frame.js';
import { createRuntime, type Runtime } from '../main/runtime.js';
import { type Pixels, readPixels } from '../render/read-pixels.js';
import { checkInteger, oneLine } from '../rhi/checks.js';
import type { Image } from '../rhi/images/image.js';
import { type ErrorCode, fail, HeddleError, messageOf } from '../shared/errors.js';
import { checkOptions, type OptionNames } from '../shared/options.js';
import { TexelSampler } from './preview/sample-texels.js';
import { shadeTexels } from './preview/shade-texels.js';
import type { ReplayOptions } from './replay-capture.js';

// biome-ignore format: a list of names
const NAMES: OptionNames<ReplayOptions> = {
  name: 0, attachment: 0, maxBytes: 0, timeoutMs: 0, device: 0, backend: 0, optionalFeatures: 0, onWarning: 0,
};

/** Failures that a sound file meets on a lesser machine. Any other is the file's. */
const MACHINE_FAULTS: readonly ErrorCode[] = [
  'unsupported',
  'limit-exceeded',
  'out-of-memory',
  'device-lost',
  'timeout',
];

/** The index of the object that holds the picture. */
function findPicture({ attachments, objects, scopes }: Manifest, name: string, wanted: string | undefined): number {
  const images = new Map(
    attachments.filter(({ object }) => objects[object].kind === 'image').map((entry) => [entry.id, entry]),
  );
  const written = scopes
    .flatMap(({ uses }) => uses)
    .filter(({ usage, options }) => options.access !== 'read' && usage !== 'depthStencil')
    .flatMap(({ attachment }) => images.get(attachment) ?? []);
  const found =
    wanted === undefined
      ? (written.findLast(({ lifetime }) => lifetime === 'swapChain') ??
        written.findLast(({ lifetime }) => lifetime === 'imported') ??
        written.at(-1))
      : images.get(wanted);
  if (found) return found.object;
  const known = [...images.keys()].slice(0, 20).join(', ') || 'none';
  return fail(
    'not-found',
    `${name} ${wanted === undefined ? 'draws to no image' : `has no image "${wanted}"`}; its images are: ${known}`,
  );
}

async function draw(capture: Capture, runtime: Runtime, picture: number): Promise<Pixels> {
  const image = (await replayFrame(capture, runtime))[picture] as Image;
  const isPlain = /^(rgba|bgra)8unorm/.test(image.format) && image.sampleCount === 1 && image.shape.depth === 1;
  if (isPlain) return readPixels(image);
  using sampler = new TexelSampler(runtime.rhi);
  const texels = await sampler.sample(image, Infinity);
  return {
    width: texels.width,
    height: texels.height,
    data: new Uint8Array(shadeTexels(texels, 'rgb', false).pixels.buffer),
  };
}

export async function drawCapture(file: Uint8Array, options: ReplayOptions): Promise<Pixels> {
  checkOptions('replayCapture', options, NAMES);
  const {
    name = 'the capture',
    maxBytes = 2 ** 31,
    timeoutMs = 120_000,
    device,
    backend,
    optionalFeatures,
    onWarning,
  } = options;
  checkInteger('maxBytes', maxBytes, 1);
  checkInteger('timeoutMs', timeoutMs, 1, 2 ** 31 - 1);
  const capture = readCapture(file, name);
  const { resourceBytes } = capture;
  if (resourceBytes > maxBytes)
    fail('limit-exceeded', `${name} needs ${resourceBytes} bytes on the GPU, over the limit of ${maxBytes}`);
  const picture = findPicture(capture.manifest, name, options.attachment);

  const runtime = await createRuntime({ ...REPLAY_OPTIONS, device, backend, optionalFeatures, onWarning });
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new HeddleError('timeout', `it took more than ${timeoutMs} ms`)), timeoutMs);
  });
  const drawing = draw(capture, runtime, picture);
  let isLate = false;
  try {
    return await Promise.race([drawing, late]);
  } catch (error) {
    isLate = error instanceof HeddleError && error.code === 'timeout';
    const code = error instanceof HeddleError && MACHINE_FAULTS.includes(error.code) ? error.code : 'invalid-file';
    return fail(code, `${name} cannot be replayed: ${oneLine(messageOf(error))}`, error);
  } finally {
    clearTimeout(timer);
    // In Node, destroying a device blocks the thread until its work is done.
    if (isLate && !device) void Promise.allSettled([drawing]).then(() => runtime.dispose());
    else await runtime.dispose();
  }
}
