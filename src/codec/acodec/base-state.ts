import { MediaError } from '../../foundation/errors.js';
import type { OutputFormat } from '../../media/output-format.js';
import type { OMXCommand, Port } from '../../omx/omx-component.js';
import type { ComponentPorts } from '../../omx/omx-node.js';
import type { BufferLedger } from './buffer-ledger.js';
import type { CodecPorts, PortMode } from './codec-ports.js';
import type { ACodecMessage, ACodecNotice, CodecSetup } from './messages.js';

export type ACodecStateName =
  | 'Uninitialized'
  | 'Loaded'
  | 'LoadedToIdle'
  | 'IdleToExecuting'
  | 'Executing'
  | 'OutputPortSettingsChanged'
  | 'Flushing'
  | 'ExecutingToIdle'
  | 'IdleToLoaded';

/** The commands whose meaning depends on the state. */
export type StateCommand = Extract<
  ACodecMessage,
  { what: 'allocateComponent' | 'configureComponent' | 'start' | 'flush' | 'resume' | 'shutdown' }
>;

export interface PortSettingsChange {
  readonly format: OutputFormat;
  readonly reallocate: boolean;
}

/** What ACodec offers its states. */
export interface StateHost {
  readonly ledger: BufferLedger;
  /** These two throw while there is no component. */
  readonly component: ComponentPorts;
  readonly ports: CodecPorts;
  /** Set from a shutdown command until it has been carried out. */
  shutdown: { readonly keepComponent: boolean } | undefined;

  changeState(name: ACodecStateName): void;
  /** Keeps a message for the next state. */
  defer(message: ACodecMessage): void;
  notify(notice: ACodecNotice): void;
  /** The next three finish later, and defer all commands until then. */
  allocateNode(name: string): void;
  configureNode(setup: CodecSetup): void;
  freeNode(): void;
  setOutputFormat(format: OutputFormat): void;
}

/** One visit to a state. By default a state is a passing one: it keeps buffers, and commands wait for the next. */
export abstract class BaseState {
  readonly portModes: Readonly<Record<Port, PortMode>> = { input: 'KEEP_BUFFERS', output: 'KEEP_BUFFERS' };

  constructor(protected readonly host: StateHost) {}

  onEnter?(): void;

  /** Called after a buffer has come back to ACodec. */
  onBufferBack?(): void;

  onCommand(command: StateCommand): void {
    this.host.defer(command);
  }

  onPortSettingsChanged(change: PortSettingsChange): void {
    this.host.defer({ what: 'omxEvent', event: { type: 'portSettingsChanged', ...change } });
  }

  onCommandComplete(command: OMXCommand): void {
    throw new MediaError('codec', `the component completed a ${command.type} command that was not due`);
  }

  protected refuse(command: StateCommand): never {
    throw new MediaError('invalid-operation', `ACodec cannot ${command.what} now`);
  }
}
