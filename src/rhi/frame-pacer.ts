import type { Device } from './device.js';

const MAX_FRAMES_IN_FLIGHT = 3;
const PROMPT_MS = 25;
/** Firefox reports finished work on a timer of 100 ms. */
const LATE_REPORT_MS = 125;

/** Whether an idle queue says so at once. Asks twice, since one answer may just have caught a timer's tick. */
async function reportsPromptly(device: Device): Promise<boolean> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, PROMPT_MS, false);
  });
  const answers = device.idle().then(() => device.idle());
  const isPrompt = await Promise.race([answers.then(() => true).catch(() => true), late]);
  clearTimeout(timer);
  return isPrompt;
}

/**
 * Keeps the CPU from running ahead of the GPU. Where finished work is reported late, waiting for reports would cap
 * the frame rate, so there a frame counts as in flight only once its report is overdue.
 */
export class FramePacer {
  private readonly frames: { submittedAt: number; done: Promise<void> }[] = [];
  private readonly retire = (): void => void this.frames.shift();

  private constructor(
    private readonly devices: readonly Device[],
    private readonly graceMs: number,
  ) {}

  static async create(devices: readonly Device[]): Promise<FramePacer> {
    return new FramePacer(devices, (await reportsPromptly(devices[0])) ? 0 : LATE_REPORT_MS);
  }

  get framesInFlight(): number {
    return this.frames.length;
  }

  /** Something to wait for if no further frame may be submitted yet. It never rejects. */
  vacancy(): Promise<void> | undefined {
    const last = this.frames.length - MAX_FRAMES_IN_FLIGHT;
    if (last < 0 || performance.now() - this.frames[MAX_FRAMES_IN_FLIGHT - 1].submittedAt < this.graceMs) return;
    return this.frames[this.graceMs ? 0 : last].done;
  }

  submitted(): void {
    const { devices, frames, retire } = this;
    const idle = devices.length > 1 ? Promise.all(devices.map((device) => device.idle())) : devices[0].idle();
    frames.push({ submittedAt: performance.now(), done: idle.then(retire, retire) });
  }
}
