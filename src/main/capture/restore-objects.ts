import type { Buffer } from '../../rhi/buffers/buffer.js';
import { BufferPool } from '../../rhi/buffers/buffer-pool.js';
import type { Image } from '../../rhi/images/image.js';
import { ImagePool } from '../../rhi/images/image-pool.js';
import type { BindGroup, BindingResource } from '../../rhi/pipelines/bind-group.js';
import type { Pipeline } from '../../rhi/pipelines/pipeline.js';
import { QueryPool } from '../../rhi/queries/query-pool.js';
import type { Rhi } from '../../rhi/rhi.js';
import { ALL_IMAGE_USAGES } from '../../rhi/usage.js';
import type { CapturedBinding, CapturedObject } from './manifest.js';
import type { Capture } from './read-capture.js';
import { restoreImage } from './restore-image.js';

export type RestoredObject = Buffer | Image | BindGroup | Pipeline | QueryPool;

/** Makes the capture's objects, in its order. They last as long as the RHI. */
export async function restoreObjects(capture: Capture, rhi: Rhi): Promise<RestoredObject[]> {
  const { manifest } = capture;
  const layouts = manifest.layouts.map((entries) => rhi.bindGroupLayout(entries));
  const images = new ImagePool(rhi, { name: 'capture', usage: ALL_IMAGE_USAGES });
  const objects: RestoredObject[] = [];

  const resourceOf = (binding: CapturedBinding): BindingResource => {
    if (binding.type === 'sampler') return rhi.sampler(binding.descriptor);
    if (binding.type === 'image') return (objects[binding.object] as Image).view(binding.view);
    return { buffer: objects[binding.object] as Buffer, offset: binding.offset, size: binding.size };
  };
  const restore = (object: CapturedObject): RestoredObject => {
    const { name } = object;
    switch (object.kind) {
      case 'buffer': {
        const pool = new BufferPool(rhi, { name, usage: object.usage });
        const contents = capture.bytesAt(object.contents);
        return pool.createBuffer({ name, size: object.size }, contents.length > 0 ? contents : undefined);
      }
      case 'image':
        return restoreImage(object, capture, images);
      case 'query pool':
        return new QueryPool(rhi, { name, type: 'occlusion', count: object.count });
      case 'bind group': {
        const layout = layouts[object.layout];
        const entries = object.bindings.map((binding, at) => ({
          binding: layout.entries[at].binding,
          resource: resourceOf(binding),
        }));
        return rhi.createBindGroup(layout, entries, name);
      }
      case 'pipeline': {
        const { state, rootConstantBytes } = object;
        const code = manifest.shaders[object.shader];
        const descriptor = {
          ...state,
          name,
          code,
          layouts: object.layouts.map((at) => layouts[at]),
          rootConstantBytes,
        };
        return 'compute' in state ? rhi.createComputePipeline(descriptor) : rhi.createRenderPipeline(descriptor);
      }
    }
  };

  const error = await rhi.devices[0].errorsOf('its resources', () => {
    for (const object of manifest.objects) objects.push(restore(object));
  });
  await Promise.all(
    objects.map((object) => ('ready' in object ? object.ready : 'allocated' in object && object.allocated())),
  );
  if (error) throw error;
  return objects;
}
