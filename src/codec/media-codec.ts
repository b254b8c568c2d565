import { MediaError } from '../foundation/errors.js';
import { AHandler, type Reply } from '../foundation/handler.js';
import { ALooper } from '../foundation/looper.js';
import type { StateMachine } from '../foundation/state-machine.js';
import type { OutputFormat } from '../media/output-format.js';
import type { MediaFormat } from '../media/media-format.js';
import type { FrameOutcome, Surface } from '../media/surface.js';
import { BufferFlag, ensureCapacity, type OMXBuffer } from '../omx/omx-component.js';
import type { CodecEnvironment } from '../omx/omx-node.js';
import { tracedStateMachine } from '../trace/tracer.js';
import type { BufferNotice } from './acodec/acodec-buffer-channel.js';
import { ACodec } from './acodec/acodec.js';
import type { CodecSnapshot } from './acodec/codec-snapshot.js';
import type { ACodecCommand, ACodecNotice, CodecSetup } from './acodec/messages.js';
import { CodecClient, type BufferInfo, type DequeuedOutput, type MediaCodecCallback } from './codec-client.js';
import { TRANSITIONS, type MediaCodecState } from './media-codec-states.js';

export type { BufferInfo, DequeuedOutput, MediaCodecCallback };

let codecsCreated = 0;

/**
 * A codec as a client sees it: buffers by index, in callback mode or with the dequeue calls.
 * A call in the wrong state throws, or rejects with, an `invalid-operation` MediaError.
 */
export class MediaCodec extends AHandler<ACodecNotice | BufferNotice> {
  private readonly machine: StateMachine<MediaCodecState>;
  private readonly codec: ACodec;
  private readonly client: CodecClient;
  /** Whoever awaits the end of the passing state that the codec is in. */
  private pending: Reply | undefined;
  private released: Promise<void> | undefined;
  private failure: MediaError | undefined;
  private hasSurface = false;
  private codecConfig: Uint8Array | undefined;
  private codecConfigIsDue = false;

  private constructor(
    readonly name: string,
    environment: CodecEnvironment,
  ) {
    super(new ALooper(environment.clock));
    const id = `${name}#${++codecsCreated}`;
    this.machine = tracedStateMachine(environment.tracer, { layer: 'MediaCodec', id }, TRANSITIONS, 'UNINITIALIZED');
    this.codec = new ACodec(
      environment,
      id,
      (notice) => this.post(notice),
      () => this.client.outputs.takeWait(),
    );
    this.client = new CodecClient(environment.clock);
  }

  static async createByComponentName(name: string, environment: CodecEnvironment): Promise<MediaCodec> {
    const codec = new MediaCodec(name, environment);
    try {
      await codec.passThrough('INITIALIZING', { what: 'allocateComponent', name });
    } catch (error) {
      await codec.release();
      throw error;
    }
    return codec;
  }

  /** What does the work: see OMXComponent. */
  get backend(): string {
    return this.codec.component.backend;
  }

  get concealedPackets(): number {
    return this.codec.component.concealedPackets ?? 0;
  }

  get state(): MediaCodecState {
    return this.machine.current;
  }

  /** The layers below, and who holds each buffer. */
  get snapshot(): CodecSnapshot {
    return this.codec.snapshot;
  }

  /** Chooses callback mode, before `start`. */
  setCallback(callback: MediaCodecCallback): void {
    this.require('set a callback', 'INITIALIZED', 'CONFIGURED');
    this.client.callback = callback;
  }

  /** After a rejection the codec is INITIALIZED again. */
  configure(format: MediaFormat, surface?: Surface): Promise<void> {
    return this.setUp({ direction: 'decoder', format, surface });
  }

  /** As `configure`, to make a track of `format`. OMXComponent describes the input. */
  configureEncoder(format: MediaFormat): Promise<void> {
    return this.setUp({ direction: 'encoder', format });
  }

  /** Starts a configured codec, or in callback mode resumes a flushed one. */
  async start(): Promise<void> {
    this.require('start', 'CONFIGURED', 'FLUSHED');
    if (this.machine.is('FLUSHED')) this.resume();
    else await this.passThrough('STARTING', { what: 'start' });
  }

  /** Takes back every buffer and forgets the stream. Ends in FLUSHED in callback mode, and in STARTED otherwise. */
  async flush(): Promise<void> {
    this.require('flush', 'STARTED', 'FLUSHED');
    if (this.machine.is('STARTED')) await this.passThrough('FLUSHING', { what: 'flush' });
  }

  /** Ends in INITIALIZED, keeping the component. A start or flush that is still under way rejects. */
  async stop(): Promise<void> {
    this.require('stop', 'INITIALIZED', 'CONFIGURED', 'STARTING', 'STARTED', 'FLUSHING', 'FLUSHED');
    if (!this.machine.is('INITIALIZED')) await this.passThrough('STOPPING', { what: 'shutdown', keepComponent: true });
  }

  /** Works in every state, also after an error, and never rejects. A call that is still under way rejects. */
  release(): Promise<void> {
    return (this.released ??= this.passThrough('RELEASING', { what: 'shutdown', keepComponent: false }));
  }

  /** Swaps the Surface without restarting the codec. */
  setOutputSurface(surface: Surface): void {
    this.require('change its Surface', 'CONFIGURED', 'STARTED', 'FLUSHING', 'FLUSHED');
    this.requireSurface();
    this.codec.send({ what: 'setSurface', surface });
  }

  /** The index of a free input buffer, or undefined after `timeoutUs`. A negative timeout waits without limit. */
  async dequeueInputBuffer(timeoutUs: number): Promise<number | undefined> {
    this.requireDequeueMode();
    return this.client.inputs.take(timeoutUs);
  }

  /** As `dequeueInputBuffer`. A change of format comes before the first buffer that has it. */
  async dequeueOutputBuffer(timeoutUs: number): Promise<DequeuedOutput | undefined> {
    this.requireDequeueMode();
    this.codec.onClientWaits();
    return this.client.outputs.take(timeoutUs);
  }

  /** The buffer grows to `minBytes` if need be, so no access unit is ever too large for it. */
  getInputBuffer(index: number, minBytes = 0): Uint8Array {
    const buffer = this.codec.channel.bufferAt('input', index);
    ensureCapacity(buffer, minBytes);
    return buffer.data;
  }

  queueInputBuffer(index: number, { sizeBytes, timeUs, flags }: BufferInfo): void {
    this.require('take input', 'STARTED');
    const buffer = this.codec.channel.bufferAt('input', index);
    if (sizeBytes < 0 || sizeBytes > buffer.data.length) {
      throw new MediaError('invalid-operation', `input buffer ${index} cannot hold ${sizeBytes} bytes`);
    }
    buffer.sizeBytes = sizeBytes;
    buffer.timeUs = timeUs;
    buffer.flags = flags;
    this.codec.channel.queueInputBuffer(index);
  }

  /** The bytes, valid until the buffer is given back. */
  getOutputBuffer(index: number): Uint8Array {
    const { data, sizeBytes } = this.codec.channel.bufferAt('output', index);
    return data.subarray(0, sizeBytes);
  }

  /** Gives an output buffer back without showing it. */
  releaseOutputBuffer(index: number): void {
    this.codec.channel.discardBuffer('output', index);
  }

  /** Gives an output buffer back by way of the Surface. Settles as the Surface's `queueFrame` does. */
  renderOutputBuffer(index: number): Promise<FrameOutcome> {
    this.requireSurface();
    return this.codec.channel.renderOutputBuffer(index);
  }

  protected onMessage(notice: ACodecNotice | BufferNotice): void {
    switch (notice.what) {
      case 'inputAvailable':
      case 'outputAvailable':
        this.onBuffer(notice);
        break;
      case 'allocated':
        this.arrive('INITIALIZING', 'INITIALIZED');
        break;
      case 'configured':
        this.arrive('CONFIGURING', 'CONFIGURED');
        break;
      case 'started':
        this.codecConfigIsDue = true;
        this.arrive('STARTING', 'STARTED');
        break;
      case 'flushed':
        this.codecConfigIsDue = true;
        if (this.arrive('FLUSHING', this.client.callback ? 'FLUSHED' : 'STARTED') && !this.client.callback) {
          this.codec.send({ what: 'resume' });
        }
        break;
      case 'stopped':
        this.arrive('STOPPING', 'INITIALIZED');
        break;
      case 'released':
        this.arrive('RELEASING', 'UNINITIALIZED');
        this.unregister();
        break;
      case 'refused':
        this.onRefused(notice.error);
        break;
      case 'warning':
        this.client.callback?.onWarning?.(notice.message);
        break;
      case 'error':
        this.onFailure(notice.error);
        break;
    }
  }

  protected onFailure(error: MediaError): void {
    if (this.failure || this.machine.is('RELEASING')) return;
    this.failure = error;
    this.rejectPending(error);
    this.client.fail(error);
  }

  private async setUp(setup: CodecSetup): Promise<void> {
    this.require('configure', 'INITIALIZED');
    this.hasSurface = setup.surface !== undefined && setup.format.kind === 'video';
    this.codecConfig = setup.format.codecConfig;
    this.client.forgetFormat();
    await this.passThrough('CONFIGURING', { what: 'configureComponent', ...setup });
  }

  /** Enters a passing state, and resolves when ACodec has carried out its command. */
  private passThrough(state: MediaCodecState, command: ACodecCommand): Promise<void> {
    this.rejectPending(new MediaError('invalid-operation', `MediaCodec left ${this.state} for ${state}`));
    this.machine.moveTo(state);
    this.codec.send(command);
    this.client.withdrawOffers();
    this.codec.channel.discardAll();
    return new Promise((resolve, reject) => {
      this.pending = { resolve, reject };
    });
  }

  /** Ends a passing state, unless a later call has overtaken it. */
  private arrive(from: MediaCodecState, to: MediaCodecState): boolean {
    if (!this.machine.is(from)) return false;
    this.machine.moveTo(to);
    this.pending?.resolve();
    this.pending = undefined;
    return true;
  }

  private onRefused(error: MediaError): void {
    if (this.machine.is('STOPPING', 'RELEASING')) return;
    this.rejectPending(error);
    this.arrive('CONFIGURING', 'INITIALIZED');
    this.arrive('STARTING', 'CONFIGURED');
  }

  private rejectPending(error: MediaError): void {
    this.pending?.reject(error);
    this.pending = undefined;
  }

  private resume(): void {
    this.machine.moveTo('STARTED');
    this.codec.send({ what: 'resume' });
  }

  private onBuffer(notice: BufferNotice): void {
    const port = notice.what === 'inputAvailable' ? 'input' : 'output';
    this.codec.channel.receive(port, notice.buffer);
    if (!this.machine.is('STARTED') || this.failure) this.codec.channel.discardBuffer(port, notice.buffer.id);
    else if (notice.what === 'inputAvailable') this.offerInput(notice.buffer.id);
    else this.offerOutput(notice.buffer, notice.format);
  }

  private offerInput(index: number): void {
    const config = this.codecConfigIsDue ? this.codecConfig : undefined;
    this.codecConfigIsDue = false;
    if (!config) return this.client.offerInput(index);
    this.getInputBuffer(index, config.length).set(config);
    this.queueInputBuffer(index, { sizeBytes: config.length, timeUs: 0, flags: BufferFlag.CODEC_CONFIG });
  }

  private offerOutput({ id: index, sizeBytes, timeUs, flags }: OMXBuffer, format: OutputFormat | undefined): void {
    if (format) this.client.announce(format);
    // The callback may have flushed or stopped the codec, which took the buffer back.
    if (this.machine.is('STARTED')) this.client.offerOutput(index, { sizeBytes, timeUs, flags });
  }

  private require(operation: string, ...states: readonly MediaCodecState[]): void {
    if (this.failure) throw this.failure;
    this.machine.require(operation, ...states);
  }

  private requireDequeueMode(): void {
    this.require('dequeue a buffer', 'STARTED');
    if (this.client.callback) throw new MediaError('invalid-operation', 'MediaCodec cannot dequeue in callback mode');
  }

  private requireSurface(): void {
    if (!this.hasSurface) throw new MediaError('invalid-operation', 'MediaCodec was configured with no Surface');
  }
}
