/** Runs calls one after another, for parts whose every call must be awaited before the next. */
export class CallQueue {
  private last: Promise<unknown> = Promise.resolve();

  run<Result>(call: () => Result | Promise<Result>): Promise<Result> {
    const result = this.last.then(call);
    this.last = result.catch(() => undefined);
    return result;
  }
}
