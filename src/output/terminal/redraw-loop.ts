/** Runs one redraw at a time. Requests that come while the terminal is busy merge into the next. */
export class RedrawLoop {
  private requested = false;
  private busy = false;
  private run = Promise.resolve();

  /** `redraw` resolves when the terminal has taken its bytes. */
  constructor(private readonly redraw: () => Promise<void> | undefined) {}

  /** Resolves once every redraw requested so far has been written. */
  get idle(): Promise<void> {
    return this.run;
  }

  /** Redraws within this call if the terminal is free. */
  request(): void {
    this.requested = true;
    if (!this.busy) this.run = this.repeat();
  }

  private async repeat(): Promise<void> {
    this.busy = true;
    try {
      while (this.requested) {
        this.requested = false;
        await this.redraw();
      }
    } finally {
      this.busy = false;
    }
  }
}
