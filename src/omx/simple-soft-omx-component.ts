import { MediaError } from '../foundation/errors.js';
import { AHandler, type Reply } from '../foundation/handler.js';
import type { OutputFormat } from '../media/output-format.js';
import type { FrameRequest } from '../media/surface.js';
import {
  PORTS,
  type ComponentConfig,
  type OMXBuffer,
  type OMXCommand,
  type OMXComponent,
  type OMXState,
  type Port,
  type PortDefinition,
} from './omx-component.js';
import type { ComponentContext } from './omx-plugin.js';

export type PortDefinitions = Readonly<Record<Port, PortDefinition>>;

/** Ports that suit any sound decoder: buffers grow when they have to. */
export const AUDIO_PORTS: PortDefinitions = {
  input: { bufferCount: 4, bufferSizeBytes: 16 * 1024 },
  output: { bufferCount: 6, bufferSizeBytes: 32 * 1024 },
};

type Message =
  | { readonly what: 'configure'; readonly config: ComponentConfig; readonly reply: Reply }
  | { readonly what: 'command'; readonly command: OMXCommand }
  | { readonly what: 'useBuffer' | 'freeBuffer' | 'queueBuffer'; readonly port: Port; readonly buffer: OMXBuffer }
  | { readonly what: 'work' };

class PortState {
  definition: PortDefinition = { bufferCount: 0, bufferSizeBytes: 0 };
  enabled = true;
  readonly buffers = new Set<OMXBuffer>();
  /** Those that the component owns, oldest first. */
  readonly queue: OMXBuffer[] = [];

  get populated(): boolean {
    return this.buffers.size >= this.definition.bufferCount;
  }
}

const NEXT_STATES: Readonly<Record<OMXState, readonly OMXState[]>> = {
  Loaded: ['Idle'],
  Idle: ['Loaded', 'Executing'],
  Executing: ['Idle'],
};

/**
 * The states, commands and port queues of a component. A codec extends it and implements `onQueueFilled`.
 * Its own members are `#private`, since a plugin in plain JavaScript would overwrite a `state` without being told.
 */
export abstract class SimpleSoftOMXComponent extends AHandler<Message> implements OMXComponent {
  abstract readonly backend: string;

  #state: OMXState = 'Loaded';
  readonly #ports = { input: new PortState(), output: new PortState() };
  /** Commands that wait for buffers to be added or freed. */
  #pendingCommands: OMXCommand[] = [];
  #awaitingReallocation = false;
  #failed = false;
  #resetting: Promise<void> | undefined;

  constructor(protected readonly context: ComponentContext) {
    super(context.looper);
  }

  /** Checks the format, throwing a MediaError if it cannot be decoded, and says what the ports need. */
  protected abstract onConfigure(config: ComponentConfig): PortDefinitions;

  /** Does all the work that `nextInput` and `nextOutput` allow. Called while Executing; a throw fails the component. */
  protected abstract onQueueFilled(): void;

  /** Forgets the stream so far, output not yet given included: the input port was flushed. */
  protected onFlush?(): void;

  /** Frees what `onConfigure` took: the component went back to Loaded, or is destroyed. May be called again. */
  protected onReset?(): Promise<void>;

  protected onFrameRequest?(request: FrameRequest): void;

  configure(config: ComponentConfig): Promise<void> {
    return this.request((reply) => ({ what: 'configure', config, reply }));
  }

  portDefinition(port: Port): PortDefinition {
    return this.#ports[port].definition;
  }

  setFrameRequest(request: FrameRequest): void {
    this.onFrameRequest?.(request);
  }

  useBuffer(port: Port, buffer: OMXBuffer): void {
    this.post({ what: 'useBuffer', port, buffer });
  }

  freeBuffer(port: Port, buffer: OMXBuffer): void {
    this.post({ what: 'freeBuffer', port, buffer });
  }

  sendCommand(command: OMXCommand): void {
    this.post({ what: 'command', command });
  }

  emptyThisBuffer(buffer: OMXBuffer): void {
    this.post({ what: 'queueBuffer', port: 'input', buffer });
  }

  fillThisBuffer(buffer: OMXBuffer): void {
    this.post({ what: 'queueBuffer', port: 'output', buffer });
  }

  async destroy(): Promise<void> {
    this.unregister();
    this.#failed = true;
    await Promise.all([this.#resetting, this.onReset?.()]);
  }

  /** The oldest input buffer that the component holds. */
  protected get nextInput(): OMXBuffer | undefined {
    return this.#ports.input.queue[0];
  }

  /** The output buffer to fill next. There is none while the port is being reallocated. */
  protected get nextOutput(): OMXBuffer | undefined {
    return this.#awaitingReallocation ? undefined : this.#ports.output.queue[0];
  }

  /** Gives `nextInput` back. */
  protected finishInput(): void {
    this.context.observer.onEmptyBufferDone(this.#dequeue('input'));
  }

  /** Gives `nextOutput` back, filled. */
  protected finishOutput(sizeBytes: number, timeUs: number, flags = 0): void {
    this.context.observer.onFillBufferDone(Object.assign(this.#dequeue('output'), { sizeBytes, timeUs, flags }));
  }

  /** Announces the format of the output that follows. With a `definition`, the port is reallocated first. */
  protected changeOutputFormat(format: OutputFormat, definition?: PortDefinition): void {
    if (definition) {
      this.#ports.output.definition = definition;
      this.#awaitingReallocation = true;
    }
    this.context.observer.onEvent({ type: 'portSettingsChanged', format, reallocate: definition !== undefined });
  }

  /** Asks for another `onQueueFilled`, when something other than a buffer has made work possible. */
  protected scheduleWork(): void {
    this.post({ what: 'work' });
  }

  protected onFailure(error: MediaError): void {
    if (this.#failed) return;
    this.#failed = true;
    this.context.observer.onEvent({ type: 'error', error });
  }

  protected onMessage(message: Message): void {
    switch (message.what) {
      case 'configure':
        this.#applyConfig(message.config);
        message.reply.resolve();
        break;
      case 'command':
        this.#onCommand(message.command);
        break;
      case 'useBuffer':
        this.#ports[message.port].buffers.add(message.buffer);
        break;
      case 'freeBuffer':
        if (this.#ports[message.port].queue.includes(message.buffer))
          throw this.#refusal('free a buffer that it holds');
        this.#ports[message.port].buffers.delete(message.buffer);
        break;
      case 'queueBuffer':
        this.#onQueueBuffer(message.port, message.buffer);
        break;
      case 'work':
        break;
    }
    if (this.#pendingCommands.length > 0) {
      this.#pendingCommands = this.#pendingCommands.filter((command) => !this.#tryToComplete(command));
    }
    if (this.#state === 'Executing' && !this.#failed) this.onQueueFilled();
  }

  #applyConfig(config: ComponentConfig): void {
    if (this.#state !== 'Loaded') throw this.#refusal('be configured');
    const definitions = this.onConfigure(config);
    for (const port of PORTS) this.#ports[port].definition = definitions[port];
    this.#failed = false;
  }

  #onQueueBuffer(port: Port, buffer: OMXBuffer): void {
    const { buffers, queue, enabled } = this.#ports[port];
    if (this.#state !== 'Executing' || !enabled || !buffers.has(buffer) || queue.includes(buffer)) {
      throw this.#refusal(`take ${port} buffer ${buffer.id}`);
    }
    queue.push(buffer);
  }

  #onCommand(command: OMXCommand): void {
    switch (command.type) {
      case 'stateSet':
        if (!NEXT_STATES[this.#state].includes(command.state)) throw this.#refusal(`go to ${command.state}`);
        if (this.#state === 'Executing') for (const port of PORTS) this.#returnBuffers(port);
        break;
      case 'flush':
        this.#returnBuffers(command.port);
        if (command.port === 'input') this.onFlush?.();
        break;
      case 'portDisable':
        this.#ports[command.port].enabled = false;
        this.#returnBuffers(command.port);
        break;
      case 'portEnable':
        break;
    }
    this.#pendingCommands.push(command);
  }

  #tryToComplete(command: OMXCommand): boolean {
    switch (command.type) {
      case 'stateSet':
        if (command.state === 'Loaded') {
          if (PORTS.some((port) => this.#ports[port].buffers.size > 0)) return false;
          this.#awaitingReallocation = false;
          this.#resetting = this.onReset?.();
        } else if (this.#state === 'Loaded' && !PORTS.every((port) => this.#ports[port].populated)) {
          return false;
        }
        this.#state = command.state;
        break;
      case 'portDisable':
        if (this.#ports[command.port].buffers.size > 0) return false;
        break;
      case 'portEnable':
        if (!this.#ports[command.port].populated) return false;
        this.#ports[command.port].enabled = true;
        if (command.port === 'output') this.#awaitingReallocation = false;
        break;
      case 'flush':
        break;
    }
    this.context.observer.onEvent({ type: 'commandComplete', command });
    return true;
  }

  #returnBuffers(port: Port): void {
    while (this.#ports[port].queue.length > 0) {
      if (port === 'input') this.finishInput();
      else this.finishOutput(0, 0);
    }
  }

  #dequeue(port: Port): OMXBuffer {
    const buffer = this.#ports[port].queue.shift();
    if (!buffer) throw this.#refusal(`give back an ${port} buffer that it does not hold`);
    return buffer;
  }

  #refusal(action: string): MediaError {
    return new MediaError('invalid-operation', `${this.context.name} cannot ${action} in state ${this.#state}`);
  }
}
