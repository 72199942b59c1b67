/** Hands out ranges of a space that it does not own: the first free run that fits, with neighbours joined when freed. */
export class RangeAllocator {
  /** Free runs in ascending order. No two touch. */
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];

  /** How much is free in all. */
  available = 0;

  /** The start of a run of that size, or -1 if no free run is long enough. */
  allocate(size: number): number {
    const { starts, ends } = this;
    for (let run = 0; run < starts.length; run++) {
      const start = starts[run];
      if (ends[run] - start < size) continue;
      starts[run] += size;
      if (starts[run] === ends[run]) this.dropRun(run);
      this.available -= size;
      return start;
    }
    return -1;
  }

  /** Gives a range back, or adds one that was never handed out. */
  free(start: number, size: number): void {
    if (size === 0) return;
    const { starts, ends } = this;
    const end = start + size;
    let next = 0;
    for (let high = starts.length; next < high; ) {
      const middle = (next + high) >>> 1;
      if (starts[middle] < start) next = middle + 1;
      else high = middle;
    }
    const joinsPrevious = next > 0 && ends[next - 1] === start;
    const joinsNext = next < starts.length && starts[next] === end;
    if (joinsPrevious) {
      ends[next - 1] = joinsNext ? ends[next] : end;
      if (joinsNext) this.dropRun(next);
    } else if (joinsNext) starts[next] = start;
    else {
      starts.splice(next, 0, start);
      ends.splice(next, 0, end);
    }
    this.available += size;
  }

  private dropRun(run: number): void {
    this.starts.splice(run, 1);
    this.ends.splice(run, 1);
  }
}
