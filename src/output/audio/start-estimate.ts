/**
 * When a device that tells no position played its first frame. Each sign of its progress is seen late, and never early,
 * so the earliest start that the recent ones imply is the truest.
 */
export class StartEstimate {
  private signs: { readonly atUs: number; readonly startUs: number }[] = [];

  /** Older signs than `windowUs` are forgotten, since the device's crystal drifts from the clock's. */
  constructor(private readonly windowUs: number) {}

  /** Undefined until the first sign. */
  get startUs(): number | undefined {
    return this.signs.length > 0 ? Math.min(...this.signs.map(({ startUs }) => startUs)) : undefined;
  }

  /** What was seen at `atUs` implies that start. */
  add(atUs: number, startUs: number): void {
    this.signs = [...this.signs.filter((sign) => sign.atUs > atUs - this.windowUs), { atUs, startUs }];
  }

  clear(): void {
    this.signs = [];
  }
}
