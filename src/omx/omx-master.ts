import { MediaError } from '../foundation/errors.js';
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

/** Maps a component's name to its plugin, which is loaded on first use. */
export class OMXMaster {
  constructor(private readonly entries: readonly PluginEntry[] = BUILT_IN_PLUGINS) {}

  /** The kind of plugin that the name belongs to. Loads nothing. */
  kindOf(name: string): string | undefined {
    return this.entryFor(name)?.kind;
  }

  /** Undefined where no plugin provides the component. */
  async statusOf(name: string): Promise<ComponentStatus | undefined> {
    return (await this.find(name))?.statusOf(name);
  }

  async pluginFor(name: string): Promise<OMXPlugin> {
    const plugin = await this.find(name);
    if (!plugin) throw new MediaError('unavailable', 'no plugin provides it');
    return plugin;
  }

  private async find(name: string): Promise<OMXPlugin | undefined> {
    for (const entry of this.entries) {
      const plugin = name.startsWith(entry.namePrefix) ? await entry.load() : undefined;
      if (plugin?.rolesOf(name)) return plugin;
    }
    return undefined;
  }

  private entryFor(name: string): PluginEntry | undefined {
    return this.entries.find((entry) => name.startsWith(entry.namePrefix));
  }
}
