import { type Connection, connection } from '../shared/connection.js';
import { fail, messageOf, type WarningHandler } from '../shared/errors.js';
import { Listeners } from './listeners.js';
import { isWithin, parsePointer } from './pointer.js';
import { type SettingType, stringify, typeOf, type Value } from './value.js';

/** What a notifier hears. */
export interface SettingsChange {
  /** What was set or removed, or the anchor of a merge. */
  path: string;
  /** What the change left there: `'none'` after a removal. */
  type: SettingType;
  /** The file that was merged, if one was. */
  file?: string;
}

export const CONSOLE_COMMANDS = '/Amazon/AzCore/Runtime/ConsoleCommands';

/** How long a chain of changes, each made by a notifier of the one before, may grow; and how many there may be in all. */
const MAX_GENERATIONS = 100;
const MAX_FOLLOWING = 100_000;

const wordsOf = (value: Value): string[] =>
  Array.isArray(value)
    ? value.map((item) => (typeof item === 'string' ? item : stringify(item)))
    : (typeof value === 'string' ? value : stringify(value)).split(/\s+/).filter(Boolean);

/** Tells notifiers and console commands of changes, one round at a time. */
export class Announcer {
  readonly notifiers: Listeners<SettingsChange>;
  private readonly commands = new Map<string, (words: string[]) => void>();
  private waiting: (() => void)[] = [];
  private isAnnouncing = false;

  constructor(readonly onWarning: WarningHandler) {
    this.notifiers = new Listeners(onWarning);
  }

  addCommand(name: string, run: (words: string[]) => void): Connection {
    if (this.commands.has(name)) fail('invalid-operation', `there is already a console command "${name}"`);
    const own = (words: string[]): void => run(words);
    this.commands.set(name, own);
    return connection(() => this.commands.get(name) === own && this.commands.delete(name));
  }

  queueChange(path: string, value: Value | undefined, file?: string): void {
    const change = Object.freeze({ path, type: typeOf(value), file });
    this.waiting.push(() => this.notifiers.call(change));
  }

  /** Does nothing unless `path` is a console command's. */
  queueCommand(path: string, value: Value | undefined): void {
    if (value === undefined || value instanceof Map || !isWithin(path, CONSOLE_COMMANDS)) return;
    const [name, ...below] = parsePointer(path.slice(CONSOLE_COMMANDS.length));
    if (name === undefined || below.length > 0) return;
    const words = wordsOf(value);
    this.waiting.push(() => {
      try {
        (this.commands.get(name) ?? fail('not-found', 'nothing has registered it'))(words);
      } catch (error) {
        this.onWarning(`the console command "${name}" did not run: ${messageOf(error)}`);
      }
    });
  }

  /** Inside a notifier this leaves the work to the call that is already running. */
  announce(): void {
    if (this.isAnnouncing) return;
    this.isAnnouncing = true;
    try {
      for (let generation = 0, following = 0; this.waiting.length > 0; generation++) {
        const round = this.waiting;
        this.waiting = [];
        if (generation > MAX_GENERATIONS || following > MAX_FOLLOWING) {
          this.onWarning('notifiers keep changing the settings that they listen to; the rest is not announced');
          break;
        }
        for (const step of round) step();
        following += this.waiting.length;
      }
    } finally {
      this.isAnnouncing = false;
    }
  }
}
