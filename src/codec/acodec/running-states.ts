import { PORTS, type OMXCommand } from '../../omx/omx-component.js';
import { BaseState, type PortSettingsChange, type StateCommand } from './base-state.js';

export class ExecutingState extends BaseState {
  override readonly portModes = { input: 'RESUBMIT_BUFFERS', output: 'RESUBMIT_BUFFERS' } as const;

  override onCommand(command: StateCommand): void {
    switch (command.what) {
      case 'flush':
        this.host.changeState('Flushing');
        break;
      case 'resume':
        this.host.ports.resume();
        break;
      case 'shutdown':
        this.host.shutdown = command;
        this.host.changeState('ExecutingToIdle');
        break;
      default:
        this.refuse(command);
    }
  }

  override onPortSettingsChanged({ format, reallocate }: PortSettingsChange): void {
    this.host.setOutputFormat(format);
    if (reallocate) this.host.changeState('OutputPortSettingsChanged');
  }
}

/** Replaces the output buffers while input keeps flowing. Those that the client holds are freed as it returns them. */
export class OutputPortSettingsChangedState extends BaseState {
  override readonly portModes = { input: 'RESUBMIT_BUFFERS', output: 'FREE_BUFFERS' } as const;

  override onEnter(): void {
    this.host.component.sendCommand({ type: 'portDisable', port: 'output' });
    this.host.ports.freeIdleBuffers('output');
  }

  override onCommandComplete(command: OMXCommand): void {
    if (command.type === 'portDisable') {
      this.host.component.sendCommand({ type: 'portEnable', port: 'output' });
      this.host.ports.allocate('output');
    } else if (command.type === 'portEnable') {
      this.host.ports.submitIdleBuffers('output');
      this.host.changeState('Executing');
    } else {
      super.onCommandComplete(command);
    }
  }
}

/** Complete when both ports have reported and every buffer is back. */
export class FlushingState extends BaseState {
  private readonly unflushedPorts = new Set(PORTS);

  override onEnter(): void {
    for (const port of PORTS) this.host.component.sendCommand({ type: 'flush', port });
  }

  override onCommand(command: StateCommand): void {
    if (command.what !== 'flush') super.onCommand(command);
  }

  override onCommandComplete(command: OMXCommand): void {
    if (command.type !== 'flush' || !this.unflushedPorts.delete(command.port)) super.onCommandComplete(command);
    this.onBufferBack();
  }

  override onBufferBack(): void {
    if (this.unflushedPorts.size > 0 || !this.host.ledger.allAreBack) return;
    this.host.ports.onFlushed();
    this.host.notify({ what: 'flushed' });
    this.host.changeState('Executing');
  }
}
