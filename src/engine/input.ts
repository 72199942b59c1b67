import { type Connection, connection } from '../shared/connection.js';
import type { App } from './app.js';
import { InputBus, type InputMessages } from './buses/app-buses.js';

/** What is held down, as of the start of this step. Main thread only. */
export class Input {
  private readonly heldKeys = new Set<string>();
  private readonly heldButtons = new Set<number>();
  private readonly disposal = new AbortController();

  /** @internal */
  constructor(private readonly app: App) {
    const note = <Item>(set: Set<Item>, item: Item, isDown: boolean): unknown =>
      isDown ? set.add(item) : set.delete(item);
    app.bus(InputBus).connect({
      onKey: (code, isDown) => note(this.heldKeys, code, isDown),
      onButton: (button, isDown) => note(this.heldButtons, button, isDown),
    } satisfies Partial<InputMessages>);
    app.defer(() => this.disposal.abort());
  }

  /** By `KeyboardEvent.code`. */
  get keys(): ReadonlySet<string> {
    return this.heldKeys;
  }

  /** By `PointerEvent.button`. */
  get buttons(): ReadonlySet<number> {
    return this.heldButtons;
  }

  /** Queues an element's pointer events, and its window's keys, on the input bus, until that or the app is disposed of. */
  listenTo(element: HTMLElement): Connection {
    const stop = new AbortController();
    const signal = AbortSignal.any([stop.signal, this.disposal.signal]);
    const bus = this.app.bus(InputBus);
    const view = element.ownerDocument.defaultView as Window;
    const options = { signal, passive: false };
    /** The event that began the drag, and its latest. */
    let drag: PointerEvent | undefined;
    let last: PointerEvent;
    const press = (event: PointerEvent): void => {
      const isDown = event.type === 'pointerdown';
      // A cancelled pointer names no button.
      const { button } = isDown ? event : (drag ?? event);
      if (!event.isPrimary) return;
      if (isDown) element.setPointerCapture(event.pointerId);
      drag = isDown ? event : undefined;
      last = event;
      bus.queueBroadcast(
        'onButton',
        button,
        isDown,
        event.offsetX / element.clientWidth,
        event.offsetY / element.clientHeight,
      );
    };
    const move = (event: PointerEvent): void => {
      if (event.pointerId !== drag?.pointerId) return;
      const { clientHeight } = element;
      bus.queueBroadcast(
        'onDrag',
        (event.clientX - last.clientX) / clientHeight,
        (event.clientY - last.clientY) / clientHeight,
      );
      last = event;
    };
    const turn = (event: WheelEvent): void => {
      event.preventDefault();
      bus.queueBroadcast('onWheel', event.deltaY / (event.deltaMode === 0 ? 100 : 3));
    };
    // A key that is let go in another window sends nothing here.
    const releaseKeys = (): void => {
      for (const code of [...this.keys]) bus.broadcast('onKey', code, false);
    };
    for (const type of ['pointerdown', 'pointerup', 'pointercancel'] as const)
      element.addEventListener(type, press, options);
    element.addEventListener('pointermove', move, options);
    element.addEventListener('wheel', turn, options);
    view.addEventListener('keydown', ({ code, repeat }) => repeat || bus.queueBroadcast('onKey', code, true), options);
    view.addEventListener('keyup', ({ code }) => bus.queueBroadcast('onKey', code, false), options);
    view.addEventListener('blur', () => bus.queueFunction(releaseKeys), options);
    return connection(() => stop.abort());
  }
}
