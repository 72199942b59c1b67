import { DEMO_COUNTS, DEMOS, type DemoName } from '../demos/demo.js';
import type { Model } from '../render/scene/model.js';
import { Turns } from '../shared/turns.js';
import type { Subject } from './exhibit.js';
import { clearNotices, hideLoading, showError, showFatal, showLoading, showNotice } from './messages.js';
import { loadModel, type ModelSource } from './model-sources.js';
import { Stage } from './stage.js';

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);

/** Lets the page show what is about to keep its thread busy. A hidden page is never painted. */
function nextPaint(): Promise<void> {
  return new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, 100);
  });
}

/** What the user can ask for. Requests take turns, and one that fails leaves the picture as it was and says why. */
export class Viewer {
  readonly stage: Stage;
  /** The last one that was opened. It stays loaded while a demo is shown. */
  model: Model | undefined;
  private readonly turns = new Turns();
  private loading: AbortController | undefined;

  constructor(
    canvas: HTMLCanvasElement,
    /** Called after each request. */
    private readonly onChange: () => void,
  ) {
    this.stage = new Stage(canvas, () => this.turns.isIdle && hideLoading());
  }

  setWorkers(workers?: number): Promise<void> {
    return this.perform('Starting the renderer', () => this.stage.start(workers));
  }

  showDemo(name: DemoName, count: number = DEMO_COUNTS[name]): Promise<void> {
    return this.showAfresh(() => ({ content: name, count }));
  }

  /** Goes back to the model. One that was loading may have taken its place by the time this has its turn. */
  showModel(): Promise<void> {
    return this.showAfresh(() => subjectOf(this.model as Model));
  }

  setCount(count: number): Promise<void> {
    return this.perform('Building the scene', async () => {
      const { exhibit } = this.stage;
      if (exhibit) await this.stage.show({ ...exhibit.subject, count });
    });
  }

  /** Loads a model and shows it. One that `isReload`s the present one keeps the camera and the user's choices. */
  async open(source: ModelSource, { isReload = false } = {}): Promise<void> {
    this.loading?.abort();
    this.loading = new AbortController();
    const { signal } = this.loading;
    await this.perform(
      `Loading ${source.name}`,
      async () => {
        clearNotices();
        const model = await loadModel(source, {
          signal,
          onWarning: showNotice,
          onProgress: ({ loaded, total }) =>
            showLoading(`Loading ${source.name}: ${megabytes(loaded)} of ${megabytes(total)} MB`, loaded / total),
        });
        const last = this.stage.exhibit?.subject;
        showLoading(`Preparing ${source.name}`);
        await this.stage
          .show(subjectOf(model, isReload && last?.content === this.model ? last : undefined))
          .catch((error) => {
            model.dispose();
            throw error;
          });
        if (!model.data.nodes.some(({ meshes }) => meshes?.length)) showNotice(`${model.name} has nothing to draw`);
        this.model?.dispose();
        this.model = model;
        if (!isReload) this.stage.goHome();
      },
      signal,
    );
  }

  private showAfresh(subject: () => Subject): Promise<void> {
    this.loading?.abort();
    return this.perform('Building the scene', async () => {
      clearNotices();
      await this.stage.show(subject());
      this.stage.goHome();
    });
  }

  /** The first frame of whatever the action shows takes the message away. */
  private perform(message: string, action: () => Promise<void>, signal?: AbortSignal): Promise<void> {
    return this.turns.take(async () => {
      const hasStarted = this.stage.renderer !== undefined;
      showLoading(message);
      await nextPaint();
      try {
        await action();
        // After a model that failed to load there is nothing to draw, so no frame will come.
        if (hasStarted && !this.stage.exhibit) hideLoading();
      } catch (error) {
        hideLoading();
        if (!this.stage.renderer) return showFatal(error);
        if (!signal?.aborted) showError(error);
      }
      this.onChange();
    });
  }
}

/** A model with its first motion, or with as much of an earlier subject as still fits it. */
function subjectOf(content: Model, earlier: Omit<Subject, 'content'> = { count: 1, animation: 0 }): Subject {
  const { count, animation = Infinity, variant } = earlier;
  return {
    content,
    count,
    animation: animation < (content.data.motions?.length ?? 0) ? animation : undefined,
    variant: content.variants.find((name) => name === variant),
  };
}

export const isDemoName = (name: unknown): name is DemoName => typeof name === 'string' && Object.hasOwn(DEMOS, name);
