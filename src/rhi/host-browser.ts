import { fail } from '../shared/errors.js';
import type { Host } from './host.js';

export const host: Host = {
  async requestAdapter(backend) {
    if (backend === 'null') fail('unsupported', "the 'null' back end exists only in Node; leave out `backend`");
    if (!globalThis.navigator?.gpu) {
      fail(
        'no-gpu',
        globalThis.isSecureContext === false
          ? 'WebGPU needs a secure context; serve the page over https or from localhost'
          : 'this browser has no WebGPU; use a current Chrome, Edge, Firefox or Safari',
      );
    }
    return (
      (await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' })) ??
      fail('no-gpu', 'the browser offers no WebGPU adapter; turn on hardware acceleration or update the GPU driver')
    );
  },
  mayTrySharedViews: true,
  copyBytes: (target, source) => target.set(source),
};
