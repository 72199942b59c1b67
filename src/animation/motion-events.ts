import { type Connection, connection } from '../shared/connection.js';
import { fail } from '../shared/errors.js';
import type { MotionInstance } from './motion-instance.js';

/**
 * What can happen to a motion instance: it becomes a layer (`'start'`), completes a loop that is not its last
 * (`'loop'`), completes its last (`'end'`), or ceases to be a layer for any reason (`'remove'`).
 */
export type MotionEvent = 'start' | 'loop' | 'end' | 'remove';

/** Gets the instance that the event is about, once the update is over. */
export type MotionListener = (instance: MotionInstance) => void;

const EVENTS: readonly MotionEvent[] = ['start', 'loop', 'end', 'remove'];

/** Holds events back until the motion system is in a state in which a listener may call it. */
export class MotionEvents {
  private listeners: readonly { event: MotionEvent; listener: MotionListener }[] = [];
  private readonly pending: [MotionEvent, MotionInstance][] = [];
  private isDelivering = false;

  get hasPending(): boolean {
    return this.pending.length > 0;
  }

  on(event: MotionEvent, listener: MotionListener): Connection {
    if (!EVENTS.includes(event)) {
      fail('invalid-argument', `there is no motion event ${JSON.stringify(event)}; there are ${EVENTS.join(', ')}`);
    }
    if (typeof listener !== 'function') fail('invalid-argument', `the listener for "${event}" must be a function`);
    const entry = { event, listener };
    this.listeners = [...this.listeners, entry];
    return connection(() => {
      this.listeners = this.listeners.filter((other) => other !== entry);
    });
  }

  post(event: MotionEvent, instance: MotionInstance): void {
    this.pending.push([event, instance]);
  }

  /** If a listener throws, the events after that one wait for the next call. */
  deliver(): void {
    if (this.isDelivering) return;
    this.isDelivering = true;
    try {
      for (let next = this.pending.shift(); next; next = this.pending.shift()) {
        for (const entry of this.listeners) {
          if (entry.event === next[0] && this.listeners.includes(entry)) entry.listener(next[1]);
        }
      }
    } finally {
      this.isDelivering = false;
    }
  }
}
