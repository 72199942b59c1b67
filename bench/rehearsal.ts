/**
 * Lets a page warm up without waiting for the software rasteriser, which takes a hundred times as long as the code
 * that is being measured. While it `isOn`, render passes are recorded in full, but on an encoder that is never
 * submitted. No timed frame is a rehearsal. Make it before the device.
 */
export class Rehearsal {
  isOn = false;

  constructor() {
    let device: GPUDevice;
    const { requestDevice } = GPUAdapter.prototype;
    GPUAdapter.prototype.requestDevice = async function (descriptor) {
      device = await requestDevice.call(this, descriptor);
      return device;
    };
    // This stays in place afterwards: putting the method back would throw away the code compiled for its callers.
    const { beginRenderPass } = GPUCommandEncoder.prototype;
    const choose = (own: GPUCommandEncoder): GPUCommandEncoder => (this.isOn ? device.createCommandEncoder() : own);
    GPUCommandEncoder.prototype.beginRenderPass = function (descriptor) {
      return beginRenderPass.call(choose(this), descriptor);
    };
  }
}
