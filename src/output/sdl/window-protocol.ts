import type { PictureFormat } from '../../media/decoded-format.js';
import type { Size } from '../../media/media-format.js';
import type { Caption } from '../../media/timed-text.js';

/** Requests go to the window's process on this descriptor, and its reports come back as lines of JSON. */
export const WINDOW_DESCRIPTOR = 3;
const LENGTH_BYTES = 4;

export type WindowRequest =
  /** The picture's bytes follow. */
  | { readonly what: 'frame'; readonly format: PictureFormat; readonly sizeBytes: number }
  | { readonly what: 'captions'; readonly captions: readonly Caption[] }
  | { readonly what: 'title' | 'message'; readonly text: string }
  | { readonly what: 'sheet'; readonly lines: readonly string[] }
  | { readonly what: 'toggleFullScreen' };

export type WindowReport =
  /** The first tells the most that the window may open at. */
  | { readonly what: 'ready' | 'resized'; readonly size: Size }
  | { readonly what: 'shown' | 'closeAsked' }
  | { readonly what: 'key'; readonly name: string }
  | { readonly what: 'warning' | 'failed'; readonly text: string };

export function encodeRequest(request: WindowRequest): Buffer {
  const json = Buffer.from(JSON.stringify(request));
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32LE(json.length);
  return Buffer.concat([length, json]);
}

/** Puts requests together again, however their bytes were cut. */
export class RequestReader {
  private target: Buffer = Buffer.alloc(LENGTH_BYTES);
  private filled = 0;
  private awaited: 'length' | 'json' | WindowRequest = 'length';
  private picture = Buffer.alloc(0);

  /** `picture` is that of a frame, and is valid until the listener returns. */
  constructor(private readonly listener: (request: WindowRequest, picture: Uint8Array) => void) {}

  push(bytes: Buffer): void {
    for (let offset = 0; offset < bytes.length;) {
      const count = bytes.copy(this.target, this.filled, offset);
      offset += count;
      this.filled += count;
      if (this.filled === this.target.length) this.finishPart();
    }
  }

  private finishPart(): void {
    const { awaited, target } = this;
    if (awaited === 'length') return this.expect('json', Buffer.alloc(target.readUInt32LE()));
    const request = awaited === 'json' ? (JSON.parse(target.toString()) as WindowRequest) : awaited;
    if (awaited === 'json' && request.what === 'frame') {
      if (this.picture.length !== request.sizeBytes) this.picture = Buffer.alloc(request.sizeBytes);
      return this.expect(request, this.picture);
    }
    this.expect('length', Buffer.alloc(LENGTH_BYTES));
    this.listener(request, this.picture);
  }

  private expect(part: RequestReader['awaited'], target: Buffer): void {
    [this.awaited, this.target, this.filled] = [part, target, 0];
  }
}
