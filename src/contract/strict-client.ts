import { isDeepStrictEqual } from 'node:util';
import { describeError, MediaError } from '../foundation/errors.js';
import type { OutputFormat } from '../media/output-format.js';
import { BufferFlag, ensureCapacity, PORTS } from '../omx/omx-component.js';
import type { CodecObserver, OMXBuffer, OMXCommand, OMXEvent, Port } from '../omx/omx-component.js';
import { OMXNode, type CodecEnvironment } from '../omx/omx-node.js';
import type { Packet, TestStream } from './test-stream.js';

/** Long enough for a machine under load: it only has to end a hang. */
const PATIENCE_SECONDS = 15;
const MAX_PORT_BUFFERS = 256;
const MAX_OUTPUT_BYTES = 2 ** 30;

export interface Output extends Packet {
  readonly format: OutputFormat;
}

/** The component has said that it cannot go on, which some rules allow. */
export class ReportedError extends Error {}

/** Drives a component as ACodec would, but rejects at the first hand-over or event that the interface does not allow. */
export class StrictClient {
  /** Since the last start or flush, without empty buffers. */
  outputs: Output[] = [];

  private node!: OMXNode;
  private readonly free: Record<Port, OMXBuffer[]> = { input: [], output: [] };
  private readonly lent: Record<Port, Set<OMXBuffer>> = { input: new Set(), output: new Set() };
  private readonly commands: OMXCommand[] = [];
  private format: OutputFormat | undefined;
  private mustReallocate = false;
  private inputHasEnded = false;
  private hasEnded = false;
  private isDestroyed = false;
  private outputBytes = 0;
  private buffersMade = 0;
  private breach: Error | undefined;
  private reported: ReportedError | undefined;
  private wake: (() => void) | undefined;

  constructor(private readonly stream: TestStream) {}

  async allocate(environment: CodecEnvironment, name: string): Promise<void> {
    const observer: CodecObserver = {
      onEvent: (event) => this.hear(() => this.onEvent(event)),
      onEmptyBufferDone: (buffer) => this.hear(() => this.takeBack('input', buffer)),
      onFillBufferDone: (buffer) => this.hear(() => this.onOutput(buffer)),
    };
    this.node = await OMXNode.allocate(environment, name, name, observer);
  }

  /** From Loaded to Executing. */
  async start(): Promise<void> {
    this.format = this.reported = undefined;
    this.mustReallocate = false;
    await this.node.configure(this.stream.direction, this.stream.format, {});
    for (const port of PORTS) this.populate(port);
    await this.command({ type: 'stateSet', state: 'Idle' });
    await this.command({ type: 'stateSet', state: 'Executing' });
    this.forgetStream();
  }

  /** From Executing to Loaded. */
  async stop(): Promise<void> {
    await this.command({ type: 'stateSet', state: 'Idle' });
    this.requireAllBack('going to Idle');
    await this.command({ type: 'stateSet', state: 'Loaded' }, () => PORTS.forEach((port) => this.freeBuffers(port)));
  }

  async flush(): Promise<void> {
    await Promise.all(PORTS.map((port) => this.command({ type: 'flush', port })));
    this.requireAllBack('a flush');
    this.forgetStream();
  }

  /**
   * Feeds the codec's configuration and then the packets, and after an END_OF_STREAM waits for the one that answers it.
   * With `isGrudging`, output buffers are lent one at a time, so that the component must hold its input back.
   */
  async feed(packets: readonly Packet[], isGrudging = false): Promise<void> {
    const { codecConfig } = this.stream.format;
    const waiting = [
      ...(codecConfig ? [{ data: codecConfig, timeUs: 0, flags: BufferFlag.CODEC_CONFIG }] : []),
      ...packets,
    ];
    for (;;) {
      if (this.reported) throw this.reported;
      if (this.mustReallocate) await this.reallocate();
      while (!this.hasEnded && this.free.output.length > 0 && !(isGrudging && this.lent.output.size > 0)) {
        this.lend('output', { data: new Uint8Array(0), timeUs: 0, flags: 0 });
      }
      while (waiting.length > 0 && this.free.input.length > 0) this.lend('input', waiting.shift()!);
      if (waiting.length === 0 && this.hasEnded === this.inputHasEnded) return;
      await this.nextAnswer(waiting.length > 0 ? 'an input buffer' : 'the END_OF_STREAM output');
    }
  }

  async destroy(): Promise<void> {
    if (this.isDestroyed) return;
    await this.node.free();
    this.isDestroyed = true;
  }

  /** Throws for a rule that was broken while nothing waited. */
  requireNoBreach(): void {
    if (this.breach) throw this.breach;
  }

  private async command(command: OMXCommand, thenDo?: () => void): Promise<void> {
    this.commands.push(command);
    this.node.ports.sendCommand(command);
    thenDo?.();
    while (this.commands.includes(command))
      await this.nextAnswer(`the completion of ${Object.values(command).join(' ')}`);
  }

  private async reallocate(): Promise<void> {
    const disabling = this.command({ type: 'portDisable', port: 'output' });
    disabling.catch(() => undefined);
    while (this.lent.output.size > 0) await this.nextAnswer('the output buffers of a disabled port');
    this.freeBuffers('output');
    await disabling;
    this.mustReallocate = false;
    await this.command({ type: 'portEnable', port: 'output' }, () => this.populate('output'));
  }

  private populate(port: Port): void {
    const { bufferCount, bufferSizeBytes } = this.node.ports.portDefinition(port);
    const isCountValid = Number.isInteger(bufferCount) && bufferCount >= 1 && bufferCount <= MAX_PORT_BUFFERS;
    if (!(isCountValid && bufferSizeBytes >= 0))
      throw new Error(`its ${port} port asks for ${bufferCount} buffers of ${bufferSizeBytes} bytes`);
    for (let count = 0; count < bufferCount; count++) {
      const buffer = {
        id: this.buffersMade++,
        data: new Uint8Array(bufferSizeBytes),
        sizeBytes: 0,
        timeUs: 0,
        flags: 0,
      };
      this.free[port].push(buffer);
      this.node.ports.useBuffer(port, buffer);
    }
  }

  private freeBuffers(port: Port): void {
    for (const buffer of this.free[port].splice(0)) this.node.ports.freeBuffer(port, buffer);
  }

  private lend(port: Port, { data, timeUs, flags }: Packet): void {
    const buffer = this.free[port].shift()!;
    ensureCapacity(buffer, data.length);
    buffer.data.set(data);
    this.lent[port].add(Object.assign(buffer, { sizeBytes: data.length, timeUs, flags }));
    this.inputHasEnded ||= (flags & BufferFlag.END_OF_STREAM) !== 0;
    if (port === 'input') this.node.ports.emptyThisBuffer(buffer);
    else this.node.ports.fillThisBuffer(buffer);
  }

  private takeBack(port: Port, buffer: OMXBuffer): void {
    if (!this.lent[port].delete(buffer)) throw new Error(`it gave back an ${port} buffer that it did not hold`);
    // A component that reads on in a buffer that it has given back then gets other output.
    if (port === 'input') buffer.data.fill(this.buffersMade++);
    this.free[port].push(buffer);
  }

  private onOutput(buffer: OMXBuffer): void {
    this.takeBack('output', buffer);
    const { data, sizeBytes, timeUs, flags } = buffer;
    const isEnd = (flags & BufferFlag.END_OF_STREAM) !== 0;
    if (sizeBytes === 0 && !isEnd) return;
    if (this.hasEnded) throw new Error('it gave output after its END_OF_STREAM');
    if (isEnd && !this.inputHasEnded) throw new Error('it gave END_OF_STREAM before it was given one');
    this.hasEnded = isEnd;
    if (sizeBytes === 0) return;
    if (!this.format) throw new Error('it gave output before announcing its format');
    if (this.mustReallocate) throw new Error('it gave output before its port was reallocated');
    if (!(sizeBytes > 0 && sizeBytes <= data.length))
      throw new Error(`it put ${sizeBytes} bytes in a buffer of ${data.length}`);
    if (!Number.isInteger(timeUs)) throw new Error(`the time ${timeUs} is not in whole microseconds`);
    if ((this.outputBytes += sizeBytes) > MAX_OUTPUT_BYTES) throw new Error('it gave over 1 GiB; use a smaller sample');
    this.outputs.push({ data: new Uint8Array(data.subarray(0, sizeBytes)), timeUs, flags, format: this.format });
  }

  private onEvent(event: OMXEvent): void {
    if (event.type === 'portSettingsChanged') {
      this.format = event.format;
      this.mustReallocate ||= event.reallocate;
    } else if (event.type === 'error') {
      const message = `it reported an error: ${describeError(event.error)}`;
      const isOwnBug = !(event.error instanceof MediaError) || event.error.kind === 'internal';
      if (isOwnBug) throw new Error(message);
      this.reported = new ReportedError(message);
    } else if (event.type === 'commandComplete') {
      const index = this.commands.findIndex((command) => isDeepStrictEqual(command, event.command));
      if (index < 0) throw new Error(`it completed a ${event.command.type} command that was not due`);
      this.commands.splice(index, 1);
    }
  }

  private hear(handle: () => void): void {
    try {
      if (this.isDestroyed) throw new Error('it called its observer after it was destroyed');
      handle();
    } catch (error) {
      this.breach ??= error as Error;
    }
    this.wake?.();
  }

  private async nextAnswer(awaited: string): Promise<void> {
    this.requireNoBreach();
    await new Promise<void>((resolve, reject) => {
      const timer = setTimeout(() => {
        const held = `${this.lent.input.size} input and ${this.lent.output.size} output buffers`;
        reject(new Error(`${awaited} did not come in ${PATIENCE_SECONDS} s; it holds ${held}`));
      }, PATIENCE_SECONDS * 1000);
      const earlier = this.wake;
      this.wake = () => {
        this.wake = undefined;
        clearTimeout(timer);
        earlier?.();
        resolve();
      };
    });
    this.requireNoBreach();
  }

  private requireAllBack(step: string): void {
    const port = PORTS.find((each) => this.lent[each].size > 0);
    if (port) throw new Error(`it still held ${this.lent[port].size} ${port} buffers after ${step}`);
  }

  private forgetStream(): void {
    this.outputs = [];
    this.outputBytes = 0;
    this.hasEnded = this.inputHasEnded = false;
  }
}
