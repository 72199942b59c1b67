// The floor for `swarm`: a hand-written program that knows the scene. It animates, culls, uploads and executes one bundle.
import { createBox } from 'heddle';
import { createRhi } from 'heddle/graph';
import { mat4, vec3 } from 'wgpu-matrix';
import { CAMERA_FOV, cameraPositionAt, createBoxField, SUN } from '../../src/demos/box-field.js';
import { readPicture } from '../read-picture.js';
import { HEIGHT, type Setup, type Trial, WIDTH } from '../trial.js';
import code from './floor.wgsl';
import { animate, type FloorMemory, INSTANCE_FLOATS } from './floor-kernel.js';
import { backendOf } from './options.js';

async function startWorker(memory: FloorMemory): Promise<void> {
  const url = new URL('./floor-worker.js', import.meta.url);
  const worker =
    typeof process === 'object'
      ? new (await import('node:worker_threads')).Worker(url, { execArgv: [] })
      : new Worker(url, { type: 'module' });
  await new Promise((resolve) =>
    'once' in worker ? worker.once('message', resolve) : worker.addEventListener('message', resolve),
  );
  worker.postMessage(memory);
}

export default async function create(setup: Setup): Promise<Trial> {
  const { count = 50_000, workers } = setup;
  const rhi = await createRhi({ backend: backendOf(setup) });
  const [gpu] = rhi.devices;
  const device = gpu.native;
  const { positions, sizes, meshOf, materialOf, materials } = createBoxField(count, 16);
  const memory: FloorMemory = {
    boxes: new Float32Array(new SharedArrayBuffer(32 * count)),
    instances: new Float32Array(new SharedArrayBuffer(4 * INSTANCE_FLOATS * count)),
    signals: new Int32Array(new SharedArrayBuffer(12)),
    time: new Float64Array(new SharedArrayBuffer(8)),
  };
  for (let box = 0; box < count; box++) {
    const size = sizes.subarray(3 * meshOf[box], 3 * meshOf[box] + 3);
    memory.boxes.set(
      [...positions.subarray(3 * box, 3 * box + 3), Math.hypot(...size) / 2, ...size, materialOf[box]],
      8 * box,
    );
  }
  if (workers > 0) await startWorker(memory);

  const bufferOf = (usage: number, data: ArrayBufferView): GPUBuffer => {
    const buffer = device.createBuffer({ size: data.byteLength, usage: usage | GPUBufferUsage.COPY_DST });
    gpu.writeBuffer(buffer, 0, data);
    return buffer;
  };
  const cube = createBox().data;
  const toSun = [...vec3.normalize(vec3.negate(SUN.direction)), SUN.intensity / Math.PI];
  const colors = materials.flatMap(({ baseColor }) => [...baseColor, 1]);
  const constants = bufferOf(GPUBufferUsage.UNIFORM, new Float32Array([...mat4.identity(), ...toSun, ...colors]));
  const instances = bufferOf(GPUBufferUsage.VERTEX, memory.instances);
  const drawArguments = new Uint32Array([36, 0, 0, 0, 0]);
  const indirect = bufferOf(GPUBufferUsage.INDIRECT, drawArguments);
  const module = device.createShaderModule({ code });
  const pipeline = await device.createRenderPipelineAsync({
    layout: 'auto',
    vertex: {
      module,
      buffers: [
        ...[0, 1].map((shaderLocation) => ({
          arrayStride: 12,
          attributes: [{ shaderLocation, offset: 0, format: 'float32x3' as const }],
        })),
        {
          arrayStride: 4 * INSTANCE_FLOATS,
          stepMode: 'instance',
          attributes: [0, 1, 2].map((row) => ({
            shaderLocation: 2 + row,
            offset: 16 * row,
            format: 'float32x4' as const,
          })),
        },
      ],
    },
    fragment: { module, targets: [{ format: 'rgba8unorm' }] },
    primitive: { cullMode: 'back' },
    depthStencil: { format: 'depth32float', depthCompare: 'less', depthWriteEnabled: true },
  });
  const recorder = device.createRenderBundleEncoder({
    colorFormats: ['rgba8unorm'],
    depthStencilFormat: 'depth32float',
  });
  const entries = [{ binding: 0, resource: { buffer: constants } }];
  recorder.setPipeline(pipeline);
  recorder.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  recorder.setVertexBuffer(0, bufferOf(GPUBufferUsage.VERTEX, cube.positions as Float32Array));
  recorder.setVertexBuffer(1, bufferOf(GPUBufferUsage.VERTEX, cube.normals as Float32Array));
  recorder.setVertexBuffer(2, instances);
  recorder.setIndexBuffer(bufferOf(GPUBufferUsage.INDEX, cube.indices as Uint16Array), 'uint16');
  recorder.drawIndexedIndirect(indirect, 0);
  const bundles = [recorder.finish()];
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const targets = (['rgba8unorm', 'depth32float'] as const).map((format) =>
    device.createTexture({ format, size: [WIDTH, HEIGHT], usage }),
  );
  const [color, depth] = targets.map((target) => target.createView());
  const lens = mat4.perspective((CAMERA_FOV * Math.PI) / 180, WIDTH / HEIGHT, 0.1, 1000);

  const upload = (to: number, from: number, length: number): void =>
    gpu.writeBuffer(
      instances,
      4 * INSTANCE_FLOATS * to,
      memory.instances.subarray(INSTANCE_FLOATS * from, INSTANCE_FLOATS * (from + length)),
    );
  return {
    frame(time) {
      const { signals } = memory;
      const split = workers > 0 ? count >> 1 : count;
      memory.time[0] = time;
      const turn = Atomics.add(signals, 0, 1) + 1;
      Atomics.notify(signals, 0);
      let visible = animate(memory, 0, split, time);
      upload(0, 0, visible);
      if (workers > 0) {
        while (Atomics.load(signals, 1) !== turn);
        upload(visible, split, signals[2]);
        visible += signals[2];
      }
      drawArguments[1] = visible;
      gpu.writeBuffer(indirect, 0, drawArguments);
      gpu.writeBuffer(constants, 0, mat4.multiply(lens, mat4.lookAt(cameraPositionAt(time), [0, 0, 0], [0, 1, 0])));
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginRenderPass({
        colorAttachments: [{ view: color, loadOp: 'clear', storeOp: 'store' }],
        depthStencilAttachment: { view: depth, depthLoadOp: 'clear', depthClearValue: 1, depthStoreOp: 'discard' },
      });
      pass.executeBundles(bundles);
      pass.end();
      device.queue.submit([encoder.finish()]);
    },
    idle: () => gpu.idle(),
    counts: () => ({ triangles: 12 * drawArguments[1] }),
    picture: () => readPicture(device, targets[0]),
    dispose: () => rhi.dispose(),
  };
}
