import type { Clock } from '../foundation/clock.js';
import { MediaError } from '../foundation/errors.js';
import { ALooper } from '../foundation/looper.js';
import type { MediaFormat } from '../media/media-format.js';
import type { FrameRequest } from '../media/surface.js';
import { nameLooper } from '../trace/trace-messages.js';
import type { Tracer } from '../trace/tracer.js';
import type { CodecObserver, OMXComponent } from './omx-component.js';
import type { OMXMaster } from './omx-master.js';
import { codecRole, type CodecDirection } from './roles.js';

/** What every codec of a pipeline shares. */
export interface CodecEnvironment {
  readonly clock: Clock;
  readonly master: OMXMaster;
  readonly tracer?: Tracer;
}

/** The port and buffer calls, which reach the component unchanged. */
export type ComponentPorts = Omit<OMXComponent, 'configure' | 'destroy'>;

/** One allocated component: gives it a looper and a role, and traces its state. */
export class OMXNode {
  private constructor(
    private readonly component: OMXComponent,
    private readonly roles: readonly string[],
    private readonly note: (text: string) => void,
    private readonly enterState: (state: string) => void,
  ) {}

  static async allocate(
    { clock, master, tracer }: CodecEnvironment,
    name: string,
    id: string,
    observer: CodecObserver,
  ): Promise<OMXNode> {
    const note = (text: string): void => tracer?.({ layer: 'OMX', id, event: 'note', text });
    let state = 'Unloaded';
    const enterState = (to: string): void => {
      tracer?.({ layer: 'OMX', id, event: 'state', from: state, to });
      state = to;
    };
    const looper = new ALooper(clock);
    nameLooper(looper, { layer: 'OMX', id });
    const plugin = await master.pluginFor(name);
    const component = await plugin.createComponent({
      name,
      looper,
      note,
      observer: {
        ...observer,
        onEvent: (event) => {
          if (event.type === 'commandComplete' && event.command.type === 'stateSet') enterState(event.command.state);
          observer.onEvent(event);
        },
      },
    });
    enterState('Loaded');
    return new OMXNode(component, plugin.rolesOf(name) ?? [], note, enterState);
  }

  get ports(): ComponentPorts {
    return this.component;
  }

  async configure(direction: CodecDirection, format: MediaFormat, frameRequest: FrameRequest): Promise<void> {
    const role = codecRole(direction, format.mime);
    if (!this.roles.includes(role)) throw new MediaError('unsupported', `it does not take the role ${role}`);
    await this.component.configure({ role, format, frameRequest });
    this.note(`${role} on ${this.component.backend}`);
  }

  async free(): Promise<void> {
    await this.component.destroy();
    this.enterState('Unloaded');
  }
}
