/** Each step halves the pixels, and so roughly the bytes. */
const STEP_FACTOR = Math.SQRT1_2;
const LAST_STEP = 8;
/** The longest that one picture may occupy the link. It bounds the lag, and the wait of whatever is written next. */
const MAX_PICTURE_MS = 110;
/** The first step down is hard to see, so it is taken sooner, for smooth motion. */
const MAX_FULL_DETAIL_MS = 50;
/** However slow the link, pictures stay large enough to be worth having, and to show when it has recovered. */
const MIN_LIMIT_BYTES = 10 * 1024;
/** Pictures that use no more than this share of the limit would still fit a step higher. */
const ROOMY_SHARE = 0.4;
/** How long there must be room before a step up. It doubles whenever a step has to be taken back. */
const CALM_MS = { first: 250, most: 16_000 };
/** For so long after a busy picture, plainer ones bring no step up: the next busy one would take it back. */
const SCENE_MEMORY_MS = 30_000;

/** Chooses the detail at which pictures suit the speed of the link. It falls at once, and rises warily. */
export class DetailControl {
  private step = 0;
  private calmMs = CALM_MS.first;
  private roomySinceMs: number | undefined;
  private roseAtMs = -Infinity;
  /** The largest picture of late, in bytes at the present step. */
  private busiest = { bytes: 0, atMs: -Infinity };

  get detail(): number {
    return STEP_FACTOR ** this.step;
  }

  /** Takes note of a picture at the present detail. False if it is to be drawn again, at what is now less detail. */
  accepts(bytes: number, bytesPerMs: number, nowMs: number): boolean {
    const limitAt = (step: number): number =>
      Math.max(bytesPerMs * (step > 0 ? MAX_PICTURE_MS : MAX_FULL_DETAIL_MS), MIN_LIMIT_BYTES);
    if (bytes > limitAt(this.step) && this.step < LAST_STEP) {
      this.fall(Math.max(1, Math.floor(Math.log2(bytes / limitAt(this.step + 1)))), nowMs);
      return false;
    }
    if (bytes >= this.busiest.bytes || nowMs - this.busiest.atMs > SCENE_MEMORY_MS)
      this.busiest = { bytes, atMs: nowMs };
    const isRoomy = this.busiest.bytes <= ROOMY_SHARE * limitAt(this.step - 1);
    this.roomySinceMs = isRoomy ? (this.roomySinceMs ?? nowMs) : undefined;
    if (this.step > 0 && nowMs - (this.roomySinceMs ?? nowMs) >= this.calmMs) this.rise(nowMs);
    return true;
  }

  private rise(nowMs: number): void {
    this.step--;
    this.busiest.bytes *= 2;
    this.roseAtMs = this.roomySinceMs = nowMs;
  }

  private fall(steps: number, nowMs: number): void {
    this.step = Math.min(this.step + steps, LAST_STEP);
    this.busiest.bytes = 0;
    if (nowMs - this.roseAtMs < CALM_MS.most) this.calmMs = Math.min(2 * this.calmMs, CALM_MS.most);
    this.roseAtMs = -Infinity;
    this.roomySinceMs = undefined;
  }
}
