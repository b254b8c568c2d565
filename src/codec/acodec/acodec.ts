import { MediaError } from '../../foundation/errors.js';
import { AHandler } from '../../foundation/handler.js';
import { ALooper } from '../../foundation/looper.js';
import type { StateMachine, Transitions } from '../../foundation/state-machine.js';
import type { Watchdog } from '../../foundation/watchdog.js';
import { describeOutputFormat } from '../../media/describe-format.js';
import { trackGeometry } from '../../media/decoded-format.js';
import type { OutputFormat } from '../../media/output-format.js';
import type { FrameOutcome } from '../../media/surface.js';
import { PORTS, type OMXBuffer, type OMXEvent, type OMXState } from '../../omx/omx-component.js';
import { OMXNode, type CodecEnvironment, type ComponentPorts } from '../../omx/omx-node.js';
import { tracedStateMachine } from '../../trace/tracer.js';
import { ACodecBufferChannel, type BufferNotice } from './acodec-buffer-channel.js';
import type { ACodecStateName, BaseState, StateCommand, StateHost } from './base-state.js';
import { BufferLedger } from './buffer-ledger.js';
import { CodecPorts } from './codec-ports.js';
import type { CodecSnapshot } from './codec-snapshot.js';
import { codecWatchdog, type NodeCall, type WatchedCodec } from './codec-watchdog.js';
import type { ACodecCommand, ACodecMessage, ACodecNotice, CodecSetup } from './messages.js';
import { NativeWindow } from './native-window.js';
import { ExecutingState, FlushingState, OutputPortSettingsChangedState } from './running-states.js';
import { StallError, type Stall } from './stall.js';
import { IdleToExecutingState, LoadedState, LoadedToIdleState, UninitializedState } from './starting-states.js';
import { ExecutingToIdleState, IdleToLoadedState } from './stopping-states.js';

/** Every state leads to Uninitialized, because a component that has failed is freed where it stands. */
const TRANSITIONS: Transitions<ACodecStateName> = {
  Uninitialized: ['Loaded'],
  Loaded: ['LoadedToIdle', 'Uninitialized'],
  LoadedToIdle: ['IdleToExecuting', 'Loaded', 'Uninitialized'],
  IdleToExecuting: ['Executing', 'Uninitialized'],
  Executing: ['Flushing', 'OutputPortSettingsChanged', 'ExecutingToIdle', 'Uninitialized'],
  OutputPortSettingsChanged: ['Executing', 'Uninitialized'],
  Flushing: ['Executing', 'Uninitialized'],
  ExecutingToIdle: ['IdleToLoaded', 'Uninitialized'],
  IdleToLoaded: ['Loaded', 'Uninitialized'],
};

const STATES: Readonly<Record<ACodecStateName, new (host: StateHost) => BaseState>> = {
  Uninitialized: UninitializedState,
  Loaded: LoadedState,
  LoadedToIdle: LoadedToIdleState,
  IdleToExecuting: IdleToExecutingState,
  Executing: ExecutingState,
  OutputPortSettingsChanged: OutputPortSettingsChangedState,
  Flushing: FlushingState,
  ExecutingToIdle: ExecutingToIdleState,
  IdleToLoaded: IdleToLoadedState,
};

/** Drives one OMX component through its states, and owns its buffers. MediaCodec is its only client. */
export class ACodec extends AHandler<ACodecMessage> implements StateHost, WatchedCodec {
  readonly channel: ACodecBufferChannel;
  readonly ledger: BufferLedger;
  shutdown: StateHost['shutdown'];
  configured: WatchedCodec['configured'];
  nodeCall: NodeCall | undefined;
  hasFailed = false;
  steps = 0;

  private readonly machine: StateMachine<ACodecStateName>;
  private state: BaseState = new UninitializedState(this);
  private deferred: ACodecMessage[] = [];
  private node: OMXNode | undefined;
  private componentName = '';
  private componentState: OMXState = 'Loaded';
  private window: NativeWindow | undefined;
  private releasing = false;
  private readonly watchdog: Watchdog;

  constructor(
    private readonly environment: CodecEnvironment,
    private readonly id: string,
    readonly notify: (notice: ACodecNotice | BufferNotice) => void,
    readonly takeClientWait: () => boolean,
  ) {
    super(new ALooper(environment.clock));
    this.channel = new ACodecBufferChannel(notify, (message) => this.post(message));
    this.ledger = new BufferLedger(environment.clock, id, environment.tracer);
    this.watchdog = codecWatchdog(environment.clock, this);
    this.machine = tracedStateMachine(environment.tracer, { layer: 'ACodec', id }, TRANSITIONS, 'Uninitialized');
  }

  send(command: ACodecCommand): void {
    this.post(command);
  }

  get component(): ComponentPorts {
    return required(this.node, 'has no component').ports;
  }

  get ports(): CodecPorts {
    return required(this.configured, 'is not configured').ports;
  }

  get snapshot(): CodecSnapshot {
    const { packetsIn = 0, framesOut = 0 } = this.configured?.ports.flow ?? {};
    const { componentName: component, componentState, machine, ledger } = this;
    const buffers = { input: ledger.holdings('input'), output: ledger.holdings('output') };
    return { component, acodecState: machine.current, componentState, buffers, packetsIn, framesOut };
  }

  /** The client has begun to wait for output. */
  onClientWaits(): void {
    if (!this.hasFailed && !this.releasing) this.watchdog.wake();
  }

  onStall(stall: Stall, isFatal: boolean): void {
    this.environment.tracer?.({ layer: 'ACodec', id: this.id, event: 'stall', ...stall });
    if (!isFatal) return;
    if (this.nodeCall === 'destroy') return this.onNodeFreed();
    this.nodeCall = undefined;
    this.onFailure(new StallError(stall));
  }

  changeState(name: ACodecStateName): void {
    this.machine.moveTo(name);
    this.state = new STATES[name](this);
    this.steps++;
    this.state.onEnter?.();
    this.retryDeferred();
  }

  defer(message: ACodecMessage): void {
    this.deferred.push(message);
  }

  allocateNode(name: string): void {
    this.componentName = name;
    const allocation = OMXNode.allocate(this.environment, name, this.id, {
      onEvent: (event) => this.post({ what: 'omxEvent', event }),
      onEmptyBufferDone: (buffer) => this.post({ what: 'emptyBufferDone', buffer }),
      onFillBufferDone: (buffer) => this.post({ what: 'fillBufferDone', buffer }),
    });
    this.awaitNode('allocate', allocation, (node) => ({ what: 'nodeAllocated', node }));
  }

  configureNode({ direction, format, surface }: CodecSetup): void {
    this.window?.disconnect();
    this.window =
      surface && format.kind === 'video'
        ? new NativeWindow(surface, trackGeometry(format), () => this.post({ what: 'frameRequestChanged' }))
        : undefined;
    this.configured = { ports: new CodecPorts(this.component, this.ledger, this.channel), direction };
    const node = required(this.node, 'has no component');
    const frameRequest = this.window?.takeChangedRequest() ?? {};
    this.awaitNode('configure', node.configure(direction, format, frameRequest), () => ({ what: 'nodeConfigured' }));
  }

  freeNode(): void {
    this.beginNodeCall('destroy');
    this.window?.disconnect();
    const freed = (): ACodecMessage => ({ what: 'nodeFreed' });
    this.postWhenDone(this.node?.free() ?? Promise.resolve(), freed, freed);
  }

  setOutputFormat(format: OutputFormat): void {
    this.ports.outputFormat = format;
    this.environment.tracer?.({ layer: 'ACodec', id: this.id, event: 'note', text: describeOutputFormat(format) });
    if (this.window && format.kind === 'picture') this.window.geometry = format;
    this.updateFrameRequest();
  }

  protected onMessage(message: ACodecMessage): void {
    this.watchdog.wake();
    const modes = this.state.portModes;
    switch (message.what) {
      case 'inputFilled':
        this.ports.onInputFilled(message.buffer, modes.input);
        break;
      case 'emptyBufferDone':
        this.ports.onEmptyBufferDone(message.buffer, modes.input);
        break;
      case 'fillBufferDone':
        this.ports.onFillBufferDone(message.buffer, modes.output);
        break;
      case 'bufferDiscarded':
        this.ports.onDiscarded(message.port, message.buffer, modes[message.port]);
        break;
      case 'outputRendered':
        message.onQueued(this.render(message.buffer));
        break;
      case 'windowReleased':
        this.ports.onWindowReleased(message.buffer, modes.output);
        break;
      default:
        this.onControlMessage(message);
        return;
    }
    if (!this.hasFailed) this.state.onBufferBack?.();
  }

  protected onFailure(error: MediaError): void {
    if (!this.hasFailed) this.notify({ what: 'error', error });
    this.hasFailed = true;
    if (this.releasing && !this.nodeCall) this.freeNode();
  }

  private onControlMessage(message: Exclude<ACodecMessage, { buffer: OMXBuffer }>): void {
    switch (message.what) {
      case 'omxEvent':
        if (!this.hasFailed) this.onOMXEvent(message.event);
        break;
      case 'setSurface':
        this.window?.connect(message.surface);
        this.updateFrameRequest();
        break;
      case 'frameRequestChanged':
        this.updateFrameRequest();
        break;
      case 'nodeAllocated':
        this.node = message.node;
        this.onNodeAnswer({ what: 'allocated' });
        this.changeState('Loaded');
        break;
      case 'nodeConfigured':
        this.onNodeAnswer({ what: 'configured' });
        this.retryDeferred();
        break;
      case 'setupFailed':
        this.onNodeAnswer({ what: 'refused', error: message.error });
        this.retryDeferred();
        break;
      case 'nodeFreed':
        this.onNodeFreed();
        break;
      default:
        this.onCommand(message);
    }
  }

  private onCommand(command: StateCommand): void {
    this.releasing ||= command.what === 'shutdown' && !command.keepComponent;
    if (this.nodeCall) this.defer(command);
    else if (!this.hasFailed) this.state.onCommand(command);
    else if (this.releasing) this.freeNode();
  }

  private onOMXEvent(event: OMXEvent): void {
    switch (event.type) {
      case 'commandComplete':
        if (event.command.type === 'stateSet') this.componentState = event.command.state;
        this.state.onCommandComplete(event.command);
        break;
      case 'portSettingsChanged':
        this.state.onPortSettingsChanged(event);
        break;
      case 'warning':
        this.notify({ what: 'warning', message: event.message });
        break;
      case 'error':
        throw event.error;
    }
  }

  private render(buffer: OMXBuffer): Promise<FrameOutcome> {
    const outcome = this.ports.render(buffer, required(this.window, 'has no Surface').surface);
    // A failing Surface is the client's concern, and no fault of the codec.
    const released = (): ACodecMessage => ({ what: 'windowReleased', buffer });
    this.postWhenDone(outcome, released, released);
    return outcome;
  }

  private updateFrameRequest(): void {
    const request = this.window?.takeChangedRequest();
    if (request) this.component.setFrameRequest(request);
  }

  private beginNodeCall(call: NodeCall): void {
    this.nodeCall = call;
    this.steps++;
    this.watchdog.wake();
  }

  private awaitNode<Result>(call: NodeCall, work: Promise<Result>, done: (result: Result) => ACodecMessage): void {
    this.beginNodeCall(call);
    this.postWhenDone(work, done, (error) => ({ what: 'setupFailed', error }));
  }

  private onNodeAnswer(notice: ACodecNotice): void {
    // An answer may come after the watchdog has given up on it.
    if (this.nodeCall !== 'destroy') this.nodeCall = undefined;
    this.notify(notice);
  }

  private onNodeFreed(): void {
    for (const port of PORTS) for (const buffer of this.ledger.buffers(port)) this.ledger.free(port, buffer);
    if (!this.machine.is('Uninitialized')) this.machine.moveTo('Uninitialized');
    this.unregister();
    this.watchdog.stop();
    this.notify({ what: 'released' });
  }

  private retryDeferred(): void {
    const messages = this.deferred;
    this.deferred = [];
    for (const message of messages) this.onMessage(message);
  }
}

function required<Value>(value: Value | undefined, otherwise: string): Value {
  if (value === undefined) throw new MediaError('invalid-operation', `ACodec ${otherwise}`);
  return value;
}
