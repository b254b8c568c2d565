import { MediaError } from '../foundation/errors.js';
import { announcementFault } from './announced-format.js';
import type { CodecObserver, OMXComponent } from './omx-component.js';
import type { ComponentContext, ComponentStatus, OMXPlugin } from './omx-plugin.js';

const PATIENCE_SECONDS = 10;
const MAX_CAUSE_LENGTH = 300;
const PLUGIN_METHODS = ['rolesOf', 'statusOf', 'createComponent'] satisfies (keyof OMXPlugin)[];
const COMPONENT_METHODS = [
  'configure',
  'portDefinition',
  'setFrameRequest',
  'useBuffer',
  'freeBuffer',
  'sendCommand',
  'emptyThisBuffer',
  'fillThisBuffer',
  'destroy',
] satisfies (keyof OMXComponent)[];

/**
 * Stands between acodec and the code of one third-party module. What has the wrong shape, throws anything but a
 * refusal, or never answers becomes a one-line MediaError that names the module.
 */
export class PluginGuard {
  constructor(
    private readonly path: string,
    private readonly onFault: (message: string) => void,
  ) {}

  /** `problem` reads on from the module's name. */
  fault(problem: string, cause?: unknown): MediaError {
    const message = `the plugin ${this.path} ${problem}`;
    this.onFault(message);
    return new MediaError('codec', message, { cause });
  }

  /** `doing` is for messages, such as `while loading`. */
  async attempt<Result>(doing: string, work: () => Result | Promise<Result>): Promise<Result> {
    let timer: NodeJS.Timeout | undefined;
    const overdue = new Promise<never>((_, reject) => {
      const giveUp = (): void => reject(this.fault(`did not answer for ${PATIENCE_SECONDS} s ${doing}`));
      timer = setTimeout(giveUp, PATIENCE_SECONDS * 1000);
    });
    const outcome = (async () => work())().catch((thrown: unknown) => Promise.reject(this.blame(doing, thrown)));
    return Promise.race([outcome, overdue]).finally(() => clearTimeout(timer));
  }

  guardPlugin(candidate: unknown): OMXPlugin {
    const plugin = this.requireMethods('gives a plugin', candidate, PLUGIN_METHODS) as OMXPlugin;
    return {
      rolesOf: (name) => this.rolesOf(plugin, name),
      statusOf: async (name) => this.checkStatus(await this.attempt('in statusOf', () => plugin.statusOf(name))),
      createComponent: (context) => this.createComponent(plugin, context),
    };
  }

  private rolesOf(plugin: OMXPlugin, name: string): readonly string[] {
    let roles: unknown;
    try {
      roles = plugin.rolesOf(name);
    } catch (thrown) {
      throw this.blame('in rolesOf', thrown);
    }
    if (!roles) throw this.fault(`has no component named ${name}`);
    if (Array.isArray(roles) && roles.every((role) => typeof role === 'string')) return roles;
    throw this.fault('must give an array of roles from rolesOf');
  }

  private checkStatus(status: unknown): ComponentStatus {
    const { available, backend, reason } = Object(status) as Record<string, unknown>;
    if (available === true && typeof backend === 'string') return { available, backend };
    if (available === false && typeof reason === 'string') return { available, reason };
    throw this.fault('must give { available: true, backend } or { available: false, reason } from statusOf');
  }

  private async createComponent(plugin: OMXPlugin, context: ComponentContext): Promise<OMXComponent> {
    let role = '';
    const guarded = { ...context, observer: this.guardObserver(context.observer, () => role) };
    const created = await this.attempt('in createComponent', () => plugin.createComponent(guarded));
    const component = this.requireMethods('gives a component', created, COMPONENT_METHODS) as OMXComponent;
    if (typeof component.backend !== 'string') throw this.fault('gives a component with no backend');
    return {
      get backend() {
        return component.backend;
      },
      get concealedPackets() {
        return component.concealedPackets;
      },
      configure: (config) => {
        role = config.role;
        return this.attempt('in configure', () => component.configure(config));
      },
      destroy: () => this.attempt('in destroy', () => component.destroy()),
      // ACodec makes these calls from its handler, where a throw fails the codec like any error.
      portDefinition: (port) => component.portDefinition(port),
      setFrameRequest: (request) => component.setFrameRequest(request),
      useBuffer: (port, buffer) => component.useBuffer(port, buffer),
      freeBuffer: (port, buffer) => component.freeBuffer(port, buffer),
      sendCommand: (command) => component.sendCommand(command),
      emptyThisBuffer: (buffer) => component.emptyThisBuffer(buffer),
      fillThisBuffer: (buffer) => component.fillThisBuffer(buffer),
    };
  }

  private guardObserver(observer: CodecObserver, role: () => string): CodecObserver {
    return {
      onEmptyBufferDone: (buffer) => observer.onEmptyBufferDone(buffer),
      onFillBufferDone: (buffer) => observer.onFillBufferDone(buffer),
      onEvent: (event) => {
        const fault = event.type === 'portSettingsChanged' && announcementFault(role(), event.format);
        if (fault) return observer.onEvent({ type: 'error', error: new MediaError('codec', `it ${fault}`) });
        if (event.type !== 'error' || isRefusal(event.error)) return observer.onEvent(event);
        // Whoever runs the codec reports this one, with the component's name.
        const error = new MediaError('codec', firstLine(event.error), { cause: event.error });
        observer.onEvent({ type: 'error', error });
      },
    };
  }

  private requireMethods(what: string, candidate: unknown, methods: readonly string[]): unknown {
    const members = Object(candidate) as Record<string, unknown>;
    const missing = methods.find((method) => typeof members[method] !== 'function');
    if (missing !== undefined) throw this.fault(`${what} with no ${missing}()`);
    return candidate;
  }

  private blame(doing: string, thrown: unknown): Error {
    return isRefusal(thrown) ? (thrown as MediaError) : this.fault(`failed ${doing}: ${firstLine(thrown)}`, thrown);
  }
}

/** A MediaError that the plugin meant. A handler wraps whatever else is thrown in it as `internal`. */
function isRefusal(thrown: unknown): boolean {
  return thrown instanceof MediaError && thrown.kind !== 'internal';
}

function firstLine(thrown: unknown): string {
  const text = thrown instanceof Error ? thrown.message : String(thrown);
  return text.trim().split('\n', 1)[0]!.slice(0, MAX_CAUSE_LENGTH);
}
