/** Runs asynchronous actions one at a time, in the order in which they were asked for. */
export class Turns {
  private isBusy = false;
  private readonly waiting: (() => void)[] = [];

  get isIdle(): boolean {
    return !this.isBusy;
  }

  /** With nothing ahead of it, the action starts before this returns. */
  async take<Result>(action: () => Result | Promise<Result>): Promise<Result> {
    if (this.isBusy) await new Promise<void>((resolve) => this.waiting.push(resolve));
    this.isBusy = true;
    try {
      return await action();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.isBusy = false;
    }
  }
}
