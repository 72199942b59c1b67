import { Owned } from '../../shared/disposable.js';
import { fail, HeddleError, messageOf } from '../../shared/errors.js';
import { addProbe } from '../frame-probe.js';
import type { FrameRecord } from '../frame-runner.js';
import type { Runtime } from '../runtime.js';
import { packContainer } from './container.js';
import { FrameCapture } from './frame-capture.js';

/** Ends a wait for a frame that will never come. */
class Alarm extends Owned {
  constructor(readonly dispose: () => void) {
    super();
  }
}

function watchNextFrame(runtime: Runtime, capture: FrameCapture): Promise<FrameRecord> {
  return new Promise((resolve, reject) => {
    let isRefused = false;
    const stop = (): void => {
      removeProbe();
      runtime.tools.delete(alarm);
    };
    const alarm = new Alarm(() => {
      stop();
      reject(new HeddleError('disposed', 'the runtime was disposed of first'));
    });
    const removeProbe = addProbe(runtime, {
      beforeReplay(graph, context) {
        try {
          if (!isRefused) capture.add(graph, context);
        } catch (error) {
          isRefused = true;
          reject(error);
        }
      },
      afterFrame(statistics, failure) {
        stop();
        if (statistics) resolve(runtime.runner.lastFrame as FrameRecord);
        else reject(failure);
      },
    });
    runtime.tools.add(alarm);
  });
}

/** The file for the next frame that begins. If that frame cannot be captured, it is drawn all the same. */
export async function captureNextFrame(runtime: Runtime): Promise<Uint8Array<ArrayBuffer>> {
  try {
    if (!runtime.rhi.canCapture) fail('invalid-operation', 'create the renderer or runtime with capture: true');
    const capture = new FrameCapture(runtime);
    const { manifest, data } = await capture.finish(await watchNextFrame(runtime, capture));
    // Checked as a reader will see it, so that no file is written that would be refused.
    const parsed = (await import('./manifest-schema.js')).parseManifest(JSON.parse(JSON.stringify(manifest)));
    if (typeof parsed === 'string') fail('limit-exceeded', `it does not fit the format, at ${parsed}`);
    return packContainer(parsed, data);
  } catch (error) {
    const code = error instanceof HeddleError ? error.code : 'invalid-operation';
    return fail(code, `cannot capture the frame: ${messageOf(error)}`, error);
  }
}
