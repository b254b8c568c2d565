import { describeError, MediaError } from '../foundation/errors.js';
import type { ComponentStatus, OMXPlugin } from './omx-plugin.js';

/** A plugin, and the component names that it answers for. */
export interface PluginEntry {
  /** `soft` components run in Node alone; `ffmpeg` ones start a process. */
  readonly kind: string;
  readonly namePrefix: string;
  load(): Promise<OMXPlugin>;
}

export const BUILT_IN_PLUGINS: readonly PluginEntry[] = [
  {
    kind: 'soft',
    namePrefix: 'OMX.acodec.',
    load: async () => (await import('../../plugins/soft/soft-plugin.js')).softPlugin,
  },
  {
    kind: 'ffmpeg',
    namePrefix: 'OMX.ffmpeg.',
    load: async () => (await import('../../plugins/ffmpeg/ffmpeg-plugin.js')).ffmpegPlugin,
  },
  {
    kind: 'ffmpeg',
    namePrefix: 'OMX.ffmpeg.',
    load: async () => (await import('../../plugins/ffmpeg/encoders/encoder-plugin.js')).ffmpegEncoderPlugin,
  },
];

/** For a caller that is likely to decode video soon: gets ffmpeg loading, which takes longer than all other set-up. */
export async function expectVideo(): Promise<void> {
  await (await import('../../plugins/ffmpeg/head-start.js')).giveHeadStart();
}

/** Third-party modules, by the name of the component that each provides. */
export interface PluginModules {
  readonly paths: ReadonlyMap<string, string>;
  /** Hears, once each, of the faults for which a module's component had to give way to another. */
  readonly warn: (message: string) => void;
}

/** Maps a component's name to its plugin, which is loaded on first use. */
export class OMXMaster {
  private readonly loadedModules = new Map<string, Promise<OMXPlugin>>();
  /** Whether each fault of a module has been told. */
  private readonly faults = new Map<string, boolean>();

  constructor(
    private readonly entries: readonly PluginEntry[] = BUILT_IN_PLUGINS,
    private readonly modules?: PluginModules,
  ) {}

  /** The kind of plugin that the name belongs to; `plugin` for a third party's. Loads nothing. */
  kindOf(name: string): string | undefined {
    if (this.modules?.paths.has(name)) return 'plugin';
    return this.entries.find((entry) => name.startsWith(entry.namePrefix))?.kind;
  }

  /** Undefined where no plugin provides the component. */
  async statusOf(name: string): Promise<ComponentStatus | undefined> {
    try {
      return await (await this.find(name))?.statusOf(name);
    } catch (error) {
      return { available: false, reason: describeError(error) };
    }
  }

  async pluginFor(name: string): Promise<OMXPlugin> {
    this.tellFaults();
    const plugin = await this.find(name);
    if (!plugin) throw new MediaError('unavailable', 'no plugin provides it');
    return plugin;
  }

  private async find(name: string): Promise<OMXPlugin | undefined> {
    const path = this.modules?.paths.get(name);
    if (path !== undefined) {
      const plugin = await this.loadModule(path);
      return plugin.rolesOf(name) && plugin;
    }
    for (const entry of this.entries) {
      const plugin = name.startsWith(entry.namePrefix) ? await entry.load() : undefined;
      if (plugin?.rolesOf(name)) return plugin;
    }
    return undefined;
  }

  private loadModule(path: string): Promise<OMXPlugin> {
    const onFault = (message: string): void => void this.faults.set(message, this.faults.get(message) ?? false);
    const loading =
      this.loadedModules.get(path) ??
      import('./load-plugin-module.js').then(({ loadPluginModule }) => loadPluginModule(path, onFault));
    this.loadedModules.set(path, loading);
    return loading;
  }

  /** A fault waits until the next component is asked for. If none is, the client reports it as its own error. */
  private tellFaults(): void {
    for (const [message, isTold] of this.faults) {
      if (!isTold) this.modules?.warn(message);
      this.faults.set(message, true);
    }
  }
}
