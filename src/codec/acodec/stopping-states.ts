import { PORTS, type OMXCommand } from '../../omx/omx-component.js';
import { BaseState } from './base-state.js';

export class ExecutingToIdleState extends BaseState {
  private componentIsIdle = false;

  override onEnter(): void {
    this.host.component.sendCommand({ type: 'stateSet', state: 'Idle' });
  }

  override onPortSettingsChanged(): void {
    // No more output is wanted, whatever its format.
  }

  override onCommandComplete(command: OMXCommand): void {
    if (command.type !== 'stateSet' || command.state !== 'Idle') super.onCommandComplete(command);
    this.componentIsIdle = true;
    this.onBufferBack();
  }

  override onBufferBack(): void {
    if (this.componentIsIdle && this.host.ledger.allAreBack) this.host.changeState('IdleToLoaded');
  }
}

export class IdleToLoadedState extends BaseState {
  override onEnter(): void {
    this.host.component.sendCommand({ type: 'stateSet', state: 'Loaded' });
    for (const port of PORTS) this.host.ports.freeIdleBuffers(port);
  }

  override onCommandComplete(command: OMXCommand): void {
    if (command.type === 'stateSet' && command.state === 'Loaded') this.host.changeState('Loaded');
    else super.onCommandComplete(command);
  }
}
