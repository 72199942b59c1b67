/** Keeps edits away from a scene's shared arrays while a frame's jobs use them. Main thread only. */
export class EditGate {
  isLocked = false;
  private log: (() => void)[] = [];
  private readonly subjects = new Set<number>();

  /** Makes the edit now, or when the frame lets go. An edit with a `subject` depends only on earlier ones with the same. */
  whenEditable(edit: () => void, subject?: number): void {
    if (this.isLocked) {
      this.log.push(edit);
      if (subject !== undefined) this.subjects.add(subject);
    } else {
      // Only inside `opened` can there be earlier edits, which this one may build on.
      if (subject === undefined || this.subjects.has(subject)) this.flush();
      edit();
    }
  }

  lock(): void {
    this.flush();
    this.isLocked = true;
  }

  unlock(): void {
    this.isLocked = false;
    this.flush();
  }

  /** For a scene that is going: makes the logged edits that it can, so that a full heap does not keep it alive. */
  drain(): void {
    for (const edit of this.log.splice(0)) {
      try {
        edit();
      } catch {
        // Nothing will be drawn from it.
      }
    }
  }

  /** Lets the action edit at once. For a frame's own steps, between two of its jobs. */
  opened<Result>(action: () => Result): Result {
    const { isLocked } = this;
    this.isLocked = false;
    try {
      return action();
    } finally {
      this.isLocked = isLocked;
    }
  }

  private flush(): void {
    if (this.log.length === 0) return;
    const edits = this.log;
    this.log = [];
    for (const [index, edit] of edits.entries()) {
      try {
        edit();
      } catch (error) {
        // The heap is full. The edit changed nothing, so it can be tried again.
        this.log.unshift(...edits.slice(index));
        throw error;
      }
    }
    this.subjects.clear();
  }
}
