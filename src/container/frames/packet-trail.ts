import type { Cursor } from './stream-walker.js';

/** More than can share one bit reservoir. */
const KEPT_PACKETS = 512;

/** Whether a decoder needs the packet before one, as it does in MP3 even where mono turns to stereo. */
export function buildsOn(cursor: Cursor, previous: Cursor): boolean {
  if (cursor.header.reservoirBytes === undefined || previous.header.reservoirBytes === undefined) return false;
  if (cursor.part === previous.part) return true;
  const isJoined = cursor.part.summary.codedFrames !== undefined || previous.part.segment.endUs < Infinity;
  return !isJoined && cursor.header.sampleRate === previous.header.sampleRate;
}

/** The latest packets that were passed, for going back as far as the bit reservoir reaches. */
export class PacketTrail {
  private readonly cursors: Cursor[] = [];

  constructor(private readonly reachBytes: number) {}

  add(cursor: Cursor): void {
    if (this.cursors.push(cursor) >= 2 * KEPT_PACKETS) this.cursors.splice(0, KEPT_PACKETS);
  }

  /** The last `count` packets, after those in which their data may start. */
  tail(count: number): Cursor[] {
    const { cursors } = this;
    let start = Math.max(0, cursors.length - count);
    for (let neededBytes = this.reachBytes; neededBytes > 0 && start > 0; start--) {
      const previous = cursors[start - 1]!;
      if (!buildsOn(cursors[start]!, previous)) break;
      neededBytes -= previous.header.reservoirBytes!;
    }
    return cursors.slice(start);
  }
}
