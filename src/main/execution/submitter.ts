import type { Buffer } from '../../rhi/buffers/buffer.js';
import type { Device } from '../../rhi/device.js';
import type { Referent } from '../../rhi/handle-table.js';
import type { Image } from '../../rhi/images/image.js';
import { fail, type HeddleError } from '../../shared/errors.js';
import { refuseAsync } from '../../shared/refuse-async.js';
import { isPredicated } from '../compiler/declarations.js';
import type { CompiledGraph, FrameMode, FrameServices } from './compiled-graph.js';
import { fetchForCopy } from './device-copy.js';
import type { ExecuteContext } from './execute-group.js';
import { beginRenderPass, type OpenPass } from './render-pass.js';
import { scopeError } from './scope-errors.js';

/** An encoder's label names this many scopes at most. WebGPU quotes it in its errors. */
const SCOPES_IN_LABEL = 8;

/** Makes one frame's WebGPU calls: replays its contexts, which it must be given in order, and submits its groups. */
export class Submitter {
  /** The steps before this one have reached the GPU. */
  submittedSteps = 0;
  /** In a frame that finds errors: what the device said of each piece of work, in order. */
  readonly verdicts: Promise<HeddleError | undefined>[] = [];
  private encoder: GPUCommandEncoder | undefined;
  private pass: OpenPass | undefined;
  private commandBuffers: GPUCommandBuffer[] = [];
  /** Timestamps of the open scope that its render pass, if any, does not take. */
  private looseTimestamps: GPURenderPassTimestampWrites[] = [];

  constructor(
    private readonly services: FrameServices,
    private readonly graph: CompiledGraph,
    private readonly mode: FrameMode,
  ) {}

  /** What must happen before these steps are replayed without a break: their fences, and a copy between devices. */
  prepare(first: number, end: number): Promise<void> | undefined {
    const { scopes, plan } = this.graph;
    const waits: Promise<void>[] = [];
    for (let step = first; step < end; step++) {
      if (!plan.steps[step].waits) continue;
      const { id, device, declaration, awaitedFences } = scopes[step];
      const named = (wait: Promise<void>): Promise<void> =>
        wait.catch((error) => Promise.reject(scopeError(id, error)));
      for (const fence of awaitedFences) {
        const signaller = scopes.slice(first, step).findLast((other) => other.signalledFences.includes(fence));
        // Within one run of steps, the order of the device's queue does what the fence would.
        if (signaller && signaller.device !== device) refuseInsideCanvas(id, waits);
        if (signaller || fence.state === 'signaled') continue;
        waits.push(named(fence.waitOnCpu({ timeoutMs: this.mode.fenceTimeoutMs })));
      }
      if (declaration.work !== 'deviceCopy') continue;
      if (step > first) refuseInsideCanvas(id, waits);
      waits.push(named(this.copyBetweenDevices(step)));
    }
    if (waits.length === 0) return undefined;
    const endSpan = this.graph.tracer?.begin('wait', 'fence');
    return Promise.all(waits).then(() => endSpan?.());
  }

  /** Checks these steps' streams ahead of their replay, since a canvas that has been touched is presented. */
  verify(first: number, end: number): void {
    const { scopes, resources, recorder } = this.graph;
    for (let step = first; step < end; step++) {
      try {
        for (const stream of recorder.streams[step]) stream?.verify((object) => resources[step].checkDeclared(object));
      } catch (error) {
        throw scopeError(scopes[step].id, error);
      }
    }
  }

  /** `groupEnd` is the step after the last of the context's group. */
  replay(context: ExecuteContext, groupEnd: number): void {
    const { step, scopeId } = context;
    const device = this.deviceOf(step);
    if (device.loss) throw device.loss;
    const { findsErrors, probes } = this.mode;
    for (const probe of probes) probe.beforeReplay?.(this.graph, context);
    const endSpan = this.graph.tracer?.begin('replay', scopeId);
    if (!this.encoder) {
      this.encoder = device.native.createCommandEncoder({
        label: this.describe(step, findsErrors ? step + 1 : groupEnd),
      });
      device.calls++;
    }
    const encode = this.encode.bind(this, context, device, this.encoder);
    try {
      if (findsErrors) {
        const { passFirst } = this.graph.plan.steps[step];
        this.verdicts.push(device.errorsOf(this.describe(passFirst, step + 1), encode));
      } else encode();
    } catch (error) {
      throw scopeError(scopeId, error);
    }
    endSpan?.();
  }

  /** Submits the steps up to `end`, unless a pass goes on into the next group, which then submits both. */
  endGroup(end: number): void {
    if (this.pass) return;
    const device = this.deviceOf(end - 1);
    if (device.loss) throw device.loss;
    const submit = (): void => {
      this.finishEncoder(device);
      device.queue.submit(this.commandBuffers);
    };
    const endSpan = this.graph.tracer?.begin('submit', 'submit');
    if (this.mode.findsErrors) this.verdicts.push(device.errorsOf(this.describe(this.submittedSteps, end), submit));
    else submit();
    endSpan?.();
    device.calls++;
    this.graph.counts.submits++;
    this.commandBuffers = [];
    this.submittedSteps = end;
    for (const fence of this.graph.scopes[end - 1].signalledFences) fence.signalOnGpu(device);
  }

  private encode(context: ExecuteContext, device: Device, encoder: GPUCommandEncoder): void {
    const { step, commandListIndex, commandListCount } = context;
    const { graph } = this;
    const { id, callback, declaration } = graph.scopes[step];
    const resources = graph.resources[step];
    if (commandListIndex === 0) this.beginScope(step, device, encoder);

    const stream = graph.recorder.streams[step][commandListIndex];
    if (stream) {
      const check = (object: Referent): void => resources.checkDeclared(object);
      if (this.pass) stream.replayInPass(this.pass.native, this.pass.target, check);
      else {
        if (isPredicated(declaration)) stream.beforePass(encoder);
        stream.replay(encoder, check);
      }
      graph.counts.draws += stream.draws;
      graph.counts.triangles += stream.triangles;
      if (stream.isBundleHit) graph.counts.bundleHits++;
    } else if (callback)
      refuseAsync(callback({ encoder, pass: this.pass?.native, resources }), 'a callback of scope', id);

    if (commandListIndex === commandListCount - 1 && graph.plan.steps[step].passLast === step) {
      this.endPass(step, device, encoder);
    }
  }

  private beginScope(step: number, device: Device, encoder: GPUCommandEncoder): void {
    const { graph } = this;
    const { zeroings, targets, passFirst } = graph.plan.steps[step];
    if (passFirst !== step) return;
    for (const { attachment, mips } of zeroings) {
      this.services.zeroer.zero(device, encoder, graph.attachments.resources[attachment] as Image | Buffer, mips);
    }
    const asked = [graph.scopes[step].timestampWrites, this.mode.timer?.timestampWrites(step, device.index)];
    this.looseTimestamps = asked.filter((writes) => writes !== undefined);
    const ofPass = targets && this.looseTimestamps.shift();
    for (const { querySet, beginningOfPassWriteIndex } of this.looseTimestamps) {
      if (beginningOfPassWriteIndex !== undefined) stamp(device, encoder, { querySet, beginningOfPassWriteIndex });
    }
    if (!targets) return;
    if (isPredicated(graph.scopes[step].declaration)) {
      for (const stream of graph.recorder.streams[step]) stream?.beforePass(encoder);
    }
    this.pass = beginRenderPass(graph, step, device, encoder, ofPass);
    graph.counts.passes++;
    device.calls += 2;
  }

  private endPass(step: number, device: Device, encoder: GPUCommandEncoder): void {
    this.pass?.native.end();
    this.pass = undefined;
    for (const { querySet, endOfPassWriteIndex } of this.looseTimestamps) {
      if (endOfPassWriteIndex !== undefined) stamp(device, encoder, { querySet, endOfPassWriteIndex });
    }
    for (const probe of this.mode.probes) probe.afterPass?.(this.graph, step, encoder);
    // An encoder reports its errors only when it is finished.
    if (this.mode.findsErrors) this.finishEncoder(device);
  }

  private finishEncoder(device: Device): void {
    if (!this.encoder) return;
    this.commandBuffers.push(this.encoder.finish());
    this.encoder = undefined;
    device.calls++;
  }

  private async copyBetweenDevices(step: number): Promise<void> {
    const { attachment, device } = this.graph.scopes[step].declaration.uses[1];
    const write = await fetchForCopy(this.graph.attachments.resources[attachment] as Image | Buffer, device);
    if (!this.graph.isClosed) write(this.deviceOf(step));
  }

  private deviceOf(step: number): Device {
    return this.services.rhi.devices[this.graph.scopes[step].device];
  }

  private describe(first: number, end: number): string {
    const { scopes } = this.graph;
    let text = `scope "${scopes[first].id}"`;
    for (let step = first + 1; step < end; step++) {
      if (step - first === SCOPES_IN_LABEL) return `${text} … "${scopes[end - 1].id}"`;
      text += ` or "${scopes[step].id}"`;
    }
    return text;
  }
}

/** WebGPU takes timestamps only at the ends of a pass, so one between passes needs an empty pass. */
function stamp(device: Device, encoder: GPUCommandEncoder, timestampWrites: GPUComputePassTimestampWrites): void {
  encoder.beginComputePass({ timestampWrites }).end();
  device.calls += 2;
}

function refuseInsideCanvas(id: string, abandoned: readonly Promise<void>[]): never {
  void Promise.allSettled(abandoned);
  fail(
    'invalid-operation',
    `scope "${id}" waits for another device while a canvas is in use; order it before the canvas's first scope`,
  );
}
