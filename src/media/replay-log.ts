import type { MediaSample } from './media-sample.js';

const MAX_BYTES = 32 * 1024 * 1024;
/** Covers a sound decoder's settling time, and the pictures that lead an open group. */
const MARGIN_US = 200_000;

export type Packet = Pick<MediaSample, 'data' | 'timeUs' | 'isSync'>;

/** The packets that another decoder would need in order to take over: from the last sync packet before the output. */
export class ReplayLog<Item extends Packet> {
  /** Each begins with a sync packet, except perhaps the first of a stream. */
  private groups: Item[][] = [];
  private sizeBytes = 0;
  private overflowed = false;

  get packets(): Item[] {
    return this.groups.flat();
  }

  /** `packets` for later, at no more cost now than a look at each group. */
  snapshot(): () => Item[] {
    const groups = [...this.groups];
    return () => groups.flat();
  }

  /** False where the size limit has cost packets that the coming output depends on. */
  get isComplete(): boolean {
    return !this.overflowed;
  }

  add(packet: Item): void {
    if (packet.isSync || (this.groups.length === 0 && !this.overflowed)) this.groups.push([]);
    const group = this.groups.at(-1);
    if (!group) return;
    group.push(packet);
    this.sizeBytes += packet.data.length;
    this.overflowed ||= this.sizeBytes > MAX_BYTES;
    while (this.sizeBytes > MAX_BYTES) this.dropOldest();
  }

  /** Forgets what only output before `timeUs` depends on. */
  prune(timeUs: number): void {
    const isPast = (group: Item[] | undefined): boolean => (group?.[0]?.timeUs ?? Infinity) <= timeUs - MARGIN_US;
    while (isPast(this.groups[1])) this.dropOldest();
    if (isPast(this.groups[0])) this.overflowed = false;
  }

  clear(): void {
    this.groups = [];
    this.sizeBytes = 0;
    this.overflowed = false;
  }

  private dropOldest(): void {
    for (const packet of this.groups.shift() ?? []) this.sizeBytes -= packet.data.length;
  }
}
