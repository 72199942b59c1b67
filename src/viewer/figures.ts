import { html } from '../inspector/dom.js';
import type { FrameStatistics } from '../main/statistics.js';
import { byId } from './dom.js';

/** Slow enough to read. */
const REFRESH_MS = 400;

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
const formatCount = (count: number): string => (count < 100_000 ? count.toLocaleString('en') : compact.format(count));

function showLanes(jobsByThread: readonly number[]): void {
  const most = Math.max(...jobsByThread, 1);
  const cells = jobsByThread.flatMap((jobs, thread) => {
    const bar = html('i');
    bar.style.setProperty('--share', `${(100 * jobs) / most}%`);
    const text = `${Math.round(jobs)} ${Math.round(jobs) === 1 ? 'job' : 'jobs'}`;
    return [html('span', {}, thread === 0 ? 'Main' : `Worker ${thread}`), bar, html('output', {}, text)];
  });
  byId('lanes').replaceChildren(...cells);
}

/** Shows the means of the latest frames. */
export class Figures {
  private since = performance.now();
  private frames = 0;
  private busyMs = 0;
  private jobs: number[] = [];

  /** A frame that is not `continuous` is shown at once, and has no rate. */
  add(statistics: FrameStatistics, objects: number, durationMs: number, continuous: boolean): void {
    const now = performance.now();
    const frames = ++this.frames;
    this.busyMs += durationMs;
    this.jobs = statistics.jobsByThread.map((jobs, thread) => jobs + (this.jobs[thread] ?? 0));
    if (continuous && now - this.since < REFRESH_MS) return;

    const fps = (1000 * frames) / (now - this.since);
    const texts = {
      fps: fps.toFixed(fps < 10 ? 1 : 0),
      ms: (this.busyMs / frames).toFixed(1),
      objects: formatCount(objects),
      draws: formatCount(statistics.draws),
      triangles: formatCount(statistics.triangles),
    };
    for (const [id, text] of Object.entries(texts)) byId(id).textContent = text;
    (byId('fps').parentElement as HTMLElement).hidden = !continuous;
    byId('figures').hidden = false;
    showLanes(this.jobs.map((jobs) => jobs / frames));
    this.reset();
  }

  reset(): void {
    this.since = performance.now();
    this.frames = this.busyMs = 0;
    this.jobs = [];
  }
}
