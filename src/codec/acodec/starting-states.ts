import { toMediaError } from '../../foundation/errors.js';
import type { OMXCommand } from '../../omx/omx-component.js';
import { BaseState, type StateCommand } from './base-state.js';

export class UninitializedState extends BaseState {
  override onCommand(command: StateCommand): void {
    if (command.what === 'allocateComponent') this.host.allocateNode(command.name);
    else if (command.what === 'shutdown') this.host.freeNode();
    else this.refuse(command);
  }
}

export class LoadedState extends BaseState {
  override onEnter(): void {
    if (this.host.shutdown) this.finishShutdown(this.host.shutdown.keepComponent);
  }

  override onCommand(command: StateCommand): void {
    if (command.what === 'configureComponent') this.host.configureNode(command);
    else if (command.what === 'start') this.host.changeState('LoadedToIdle');
    else if (command.what === 'shutdown') this.finishShutdown(command.keepComponent);
    else this.refuse(command);
  }

  private finishShutdown(keepComponent: boolean): void {
    this.host.shutdown = undefined;
    if (keepComponent) this.host.notify({ what: 'stopped' });
    else this.host.freeNode();
  }
}

export class LoadedToIdleState extends BaseState {
  override onEnter(): void {
    try {
      this.host.ports.allocate('input', 'output');
    } catch (error) {
      this.host.notify({ what: 'refused', error: toMediaError(error) });
      this.host.changeState('Loaded');
      return;
    }
    this.host.component.sendCommand({ type: 'stateSet', state: 'Idle' });
  }

  override onCommandComplete(command: OMXCommand): void {
    if (command.type === 'stateSet' && command.state === 'Idle') this.host.changeState('IdleToExecuting');
    else super.onCommandComplete(command);
  }
}

export class IdleToExecutingState extends BaseState {
  override onEnter(): void {
    this.host.component.sendCommand({ type: 'stateSet', state: 'Executing' });
  }

  override onCommandComplete(command: OMXCommand): void {
    if (command.type !== 'stateSet' || command.state !== 'Executing') super.onCommandComplete(command);
    this.host.notify({ what: 'started' });
    this.host.ports.resume();
    this.host.changeState('Executing');
  }
}
