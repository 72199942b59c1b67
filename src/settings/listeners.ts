import { type Connection, connection } from '../shared/connection.js';
import { messageOf, type WarningHandler } from '../shared/errors.js';

export class Listeners<Event> {
  private readonly entries = new Set<{ listener(event: Event): void }>();

  constructor(readonly onWarning: WarningHandler) {}

  add(listener: (event: Event) => void): Connection {
    const entry = { listener };
    this.entries.add(entry);
    return connection(() => this.entries.delete(entry));
  }

  /** The change has been made by now, so a listener that throws is reported, and the others still hear of it. */
  call(event: Event): void {
    for (const entry of [...this.entries]) {
      try {
        if (this.entries.has(entry)) entry.listener(event);
      } catch (error) {
        this.onWarning(`a listener to the settings failed: ${messageOf(error)}`);
      }
    }
  }
}
