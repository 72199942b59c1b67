/** A texture of 8-bit RGBA or BGRA as top-down RGBA. Its width is a multiple of 64, so rows have no padding. */
export async function readPicture(device: GPUDevice, texture: GPUTexture): Promise<Uint8Array> {
  const { width, height, format } = texture;
  const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
  const buffer = device.createBuffer({ size: 4 * width * height, usage });
  const encoder = device.createCommandEncoder();
  encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: 4 * width }, [width, height]);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  const bytes = new Uint8Array(buffer.getMappedRange());
  const order = format.startsWith('bgra') ? [2, 1, 0, 3] : [0, 1, 2, 3];
  return bytes.map((_, at) => bytes[(at & ~3) + order[at & 3]]);
}
