import { MAX_SAMPLE_BYTES } from '../../media/media-sample.js';
import type { OggPage } from './ogg-page.js';

const MORE_FOLLOWS = 255;

/** Joins the packets of one logical stream from its pages. A packet that lacks a part, or is too large, is dropped. */
export class PacketAssembler {
  /** Pages are missing before the one last added. */
  lostPages = false;
  private parts: Uint8Array[] = [];
  private partBytes = 0;
  private nextSequence: number | undefined;

  /** Gives the packets that end on the page. */
  add(page: OggPage): Uint8Array[] {
    this.lostPages = page.sequence !== (this.nextSequence ?? page.sequence);
    this.nextSequence = (page.sequence + 1) >>> 0;
    if (page.lacing.length === 0 && !this.lostPages) return [];
    if (this.lostPages || !page.isContinued || this.partBytes > MAX_SAMPLE_BYTES) this.dropParts();
    let lacksStart = page.isContinued && this.parts.length === 0;
    const packets: Uint8Array[] = [];
    let start = 0;
    let end = 0;
    for (const size of page.lacing) {
      end += size;
      if (size === MORE_FOLLOWS) continue;
      const last = page.body.subarray(start, end);
      if (!lacksStart) packets.push(this.parts.length > 0 ? Buffer.concat([...this.parts, last]) : last);
      this.dropParts();
      lacksStart = false;
      start = end;
    }
    if (end > start && !lacksStart) {
      this.parts.push(page.body.subarray(start));
      this.partBytes += end - start;
    }
    return packets;
  }

  private dropParts(): void {
    if (this.parts.length > 0) this.parts = [];
    this.partBytes = 0;
  }
}
