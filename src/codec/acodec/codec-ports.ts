import { MediaError } from '../../foundation/errors.js';
import type { PictureFormat } from '../../media/decoded-format.js';
import type { OutputFormat } from '../../media/output-format.js';
import type { FrameOutcome, Surface } from '../../media/surface.js';
import { BufferFlag, PORTS, type OMXBuffer, type Port } from '../../omx/omx-component.js';
import type { ComponentPorts } from '../../omx/omx-node.js';
import type { ACodecBufferChannel } from './acodec-buffer-channel.js';
import type { BufferLedger } from './buffer-ledger.js';
import { FlowMeter } from './flow-meter.js';

/** What becomes of a buffer that comes back to ACodec. Each state sets one for each port. */
export type PortMode = 'KEEP_BUFFERS' | 'RESUBMIT_BUFFERS' | 'FREE_BUFFERS';

/** The input and output loops of a started codec: moves each buffer on to its next owner. */
export class CodecPorts {
  outputFormat: OutputFormat | undefined;
  readonly flow = new FlowMeter();
  /** Whether the end of the stream has passed through each port. */
  readonly ended = { input: false, output: false };
  /** False from a flush until the resume that follows it. */
  private circulating = false;
  /** The format may change while a picture is downstream. */
  private readonly pictureFormats = new WeakMap<OMXBuffer, PictureFormat>();

  constructor(
    private readonly component: ComponentPorts,
    private readonly ledger: BufferLedger,
    private readonly channel: ACodecBufferChannel,
  ) {}

  /** Either allocates all the buffers that the ports ask for, or throws with none allocated. */
  allocate(...ports: readonly Port[]): void {
    try {
      for (const port of ports) {
        const { bufferCount, bufferSizeBytes } = this.component.portDefinition(port);
        for (let count = 0; count < bufferCount; count++) this.ledger.allocate(port, bufferSizeBytes);
      }
    } catch (cause) {
      for (const port of ports) for (const buffer of this.ledger.buffers(port)) this.ledger.free(port, buffer);
      throw new MediaError('limit', 'there is not enough memory for its buffers', { cause });
    }
    for (const port of ports) for (const buffer of this.ledger.buffers(port)) this.component.useBuffer(port, buffer);
  }

  /** Frees what is not with the component or the client. A Surface may read on: freed memory is never reused. */
  freeIdleBuffers(port: Port): void {
    for (const buffer of this.ledger.ownedBy(port, 'US', 'NATIVE_WINDOW')) this.free(port, buffer);
  }

  /** Sets the buffers going: output first, so that the component has somewhere to decode to. */
  resume(): void {
    this.circulating = true;
    this.submitIdleBuffers('output');
    this.submitIdleBuffers('input');
  }

  submitIdleBuffers(port: Port): void {
    for (const buffer of this.ledger.ownedBy(port, 'US')) this.reuse(port, buffer, 'RESUBMIT_BUFFERS');
  }

  /** Holds buffers until `resume`, and forgets any end of stream. */
  onFlushed(): void {
    this.circulating = false;
    this.flow.onFlushed();
    for (const port of PORTS) this.ended[port] = false;
  }

  onInputFilled(buffer: OMXBuffer, mode: PortMode): void {
    this.ledger.handOver('input', buffer, 'UPSTREAM', 'US');
    if (mode !== 'RESUBMIT_BUFFERS' || this.ended.input) return;
    this.ended.input = isEndOfStream(buffer);
    this.flow.onInput(buffer);
    this.ledger.handOver('input', buffer, 'US', 'COMPONENT');
    this.component.emptyThisBuffer(buffer);
  }

  onEmptyBufferDone(buffer: OMXBuffer, mode: PortMode): void {
    this.ledger.handOver('input', buffer, 'COMPONENT', 'US');
    this.flow.inputsReturned++;
    this.reuse('input', buffer, mode);
  }

  onFillBufferDone(buffer: OMXBuffer, mode: PortMode): void {
    this.ledger.handOver('output', buffer, 'COMPONENT', 'US');
    this.flow.onOutput(buffer);
    if (mode === 'KEEP_BUFFERS' || (buffer.sizeBytes === 0 && !isEndOfStream(buffer))) {
      this.reuse('output', buffer, mode);
      return;
    }
    if (buffer.sizeBytes > 0 && !this.outputFormat) {
      throw new MediaError('codec', 'the component gave output before announcing its format');
    }
    if (this.outputFormat?.kind === 'picture') this.pictureFormats.set(buffer, this.outputFormat);
    this.ended.output ||= isEndOfStream(buffer);
    this.ledger.handOver('output', buffer, 'US', 'DOWNSTREAM');
    this.channel.drainThisBuffer(buffer, this.outputFormat);
  }

  onDiscarded(port: Port, buffer: OMXBuffer, mode: PortMode): void {
    this.ledger.handOver(port, buffer, port === 'input' ? 'UPSTREAM' : 'DOWNSTREAM', 'US');
    // The client discards input only to flush or stop, and would discard it again if offered.
    if (port === 'output') this.reuse(port, buffer, mode);
  }

  async render(buffer: OMXBuffer, surface: Surface): Promise<FrameOutcome> {
    this.ledger.handOver('output', buffer, 'DOWNSTREAM', 'NATIVE_WINDOW');
    const format = this.pictureFormats.get(buffer);
    if (!format || buffer.sizeBytes === 0) return 'skipped';
    return surface.queueFrame({ timeUs: buffer.timeUs, format, data: buffer.data.subarray(0, buffer.sizeBytes) });
  }

  onWindowReleased(buffer: OMXBuffer, mode: PortMode): void {
    const freedWhileOnDisplay = this.ledger.ownerOf('output', buffer) === undefined;
    if (freedWhileOnDisplay) return;
    this.ledger.handOver('output', buffer, 'NATIVE_WINDOW', 'US');
    this.reuse('output', buffer, mode);
  }

  private reuse(port: Port, buffer: OMXBuffer, mode: PortMode): void {
    if (mode === 'FREE_BUFFERS') this.free(port, buffer);
    if (mode !== 'RESUBMIT_BUFFERS' || !this.circulating || this.ended[port]) return;
    buffer.sizeBytes = buffer.flags = 0;
    if (port === 'input') {
      this.ledger.handOver(port, buffer, 'US', 'UPSTREAM');
      this.channel.fillThisBuffer(buffer);
    } else {
      this.ledger.handOver(port, buffer, 'US', 'COMPONENT');
      this.component.fillThisBuffer(buffer);
    }
  }

  private free(port: Port, buffer: OMXBuffer): void {
    this.ledger.free(port, buffer);
    this.component.freeBuffer(port, buffer);
  }
}

function isEndOfStream(buffer: OMXBuffer): boolean {
  return (buffer.flags & BufferFlag.END_OF_STREAM) !== 0;
}
