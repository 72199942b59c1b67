const SWEEP_INTERVAL = 16;

/** Keeps things from frame to frame, and lets go of those that no frame has asked for in a while. */
export class IdleCache<Key, Value> {
  private readonly entries = new Map<Key, { value: Value; usedAt: number }>();
  private frame = 0;

  constructor(
    private readonly idleFrames: number,
    private readonly release: (value: Value) => void,
  ) {}

  get(key: Key): Value | undefined {
    const entry = this.entries.get(key);
    if (entry) entry.usedAt = this.frame;
    return entry?.value;
  }

  /** Releases what the key had before. */
  set(key: Key, value: Value): Value {
    const old = this.entries.get(key);
    if (old) this.release(old.value);
    this.entries.set(key, { value, usedAt: this.frame });
    return value;
  }

  endFrame(): void {
    if (++this.frame % SWEEP_INTERVAL) return;
    for (const [key, { value, usedAt }] of this.entries) {
      if (this.frame - usedAt <= this.idleFrames) continue;
      this.release(value);
      this.entries.delete(key);
    }
  }
}
