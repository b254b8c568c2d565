import { MediaError } from '../../foundation/errors.js';
import type { OutputFormat } from '../../media/output-format.js';
import type { FrameOutcome } from '../../media/surface.js';
import { PORTS, type OMXBuffer, type Port } from '../../omx/omx-component.js';
import type { ClientBufferMessage } from './messages.js';

/** A buffer that has become the client's. An empty end-of-stream buffer may come before any format is known. */
export type BufferNotice =
  | { readonly what: 'inputAvailable'; readonly buffer: OMXBuffer }
  | { readonly what: 'outputAvailable'; readonly buffer: OMXBuffer; readonly format: OutputFormat | undefined };

/** Carries buffers between ACodec and MediaCodec, and knows by index which of them the client side holds. */
export class ACodecBufferChannel {
  /** By index. A Map would rebuild its table again and again, with an entry added and deleted for every packet. */
  private readonly lent: Readonly<Record<Port, (OMXBuffer | undefined)[]>> = { input: [], output: [] };

  constructor(
    private readonly toClient: (notice: BufferNotice) => void,
    private readonly toCodec: (message: ClientBufferMessage) => void,
  ) {}

  fillThisBuffer(buffer: OMXBuffer): void {
    this.toClient({ what: 'inputAvailable', buffer });
  }

  drainThisBuffer(buffer: OMXBuffer, format: OutputFormat | undefined): void {
    this.toClient({ what: 'outputAvailable', buffer, format });
  }

  /** Records that a buffer has reached the client side. */
  receive(port: Port, buffer: OMXBuffer): void {
    this.lent[port][buffer.id] = buffer;
  }

  /** Throws unless the client side holds that buffer. */
  bufferAt(port: Port, index: number): OMXBuffer {
    const buffer = this.lent[port][index];
    if (!buffer) throw new MediaError('invalid-operation', `${port} buffer ${index} is not owned by the client`);
    return buffer;
  }

  queueInputBuffer(index: number): void {
    this.toCodec({ what: 'inputFilled', buffer: this.take('input', index) });
  }

  renderOutputBuffer(index: number): Promise<FrameOutcome> {
    const buffer = this.take('output', index);
    return new Promise((onQueued) => this.toCodec({ what: 'outputRendered', buffer, onQueued }));
  }

  discardBuffer(port: Port, index: number): void {
    this.toCodec({ what: 'bufferDiscarded', port, buffer: this.take(port, index) });
  }

  discardAll(): void {
    for (const port of PORTS) for (const buffer of this.lent[port]) if (buffer) this.discardBuffer(port, buffer.id);
  }

  private take(port: Port, index: number): OMXBuffer {
    const buffer = this.bufferAt(port, index);
    this.lent[port][index] = undefined;
    return buffer;
  }
}
