import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { WarningHandler } from '../../shared/errors.js';

const BEAT_MS = 2000;
/** A process id may have been reused, or be another machine's, so a lock that is not touched for this long is dead. */
const SILENCE_MS = 20_000;

function isAbandoned(path: string): boolean {
  const silence = Date.now() - statSync(path).mtimeMs;
  const [pid, host] = readFileSync(path, 'utf8').split(' ');
  if (silence > (pid ? SILENCE_MS : 1000)) return true;
  try {
    if (host === hostname()) process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

export interface CacheLock {
  /** Shows that the holder is alive. A timer does this too, but not while the thread is busy. */
  beat(): void;
  release(): void;
}

/** Waits until no other build holds the file, and then holds it. `checkWanted` throws to give up. */
export async function lockCache(path: string, onWarning: WarningHandler, checkWanted: () => void): Promise<CacheLock> {
  for (let tries = 1; ; tries++) {
    checkWanted();
    try {
      writeFileSync(path, `${process.pid} ${hostname()}`, { flag: 'wx' });
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
    try {
      if (isAbandoned(path)) rmSync(path, { force: true });
      else await sleep(50);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    }
    if (tries === 20) onWarning(`waiting for another build, which holds ${path}`);
  }
  let last = Date.now();
  const beat = (): void => {
    if (Date.now() - last < BEAT_MS / 2) return;
    last = Date.now();
    try {
      utimesSync(path, new Date(), new Date());
    } catch {
      // The cache was deleted, which the build's next write reports.
    }
  };
  const timer = setInterval(beat, BEAT_MS).unref();
  return {
    beat,
    release() {
      clearInterval(timer);
      rmSync(path, { force: true });
    },
  };
}
