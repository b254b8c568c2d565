import { servingComponent } from '../codec/list/android-names.js';
import { chooseComponents } from '../codec/list/choose-components.js';
import { MediaCodecList as DeclaredList } from '../codec/list/media-codec-list.js';
import type { MediaFormat } from '../media/media-format.js';
import type { OMXMaster } from '../omx/omx-master.js';
import type { ComponentStatus } from '../omx/omx-plugin.js';
import { warningListener, type WarningOptions } from './warnings.js';

export interface MediaCodecInfo {
  readonly name: string;
  readonly encoder: boolean;
  /** MIME types. */
  readonly types: readonly string[];
  /** Lower wins. */
  readonly rank: number;
  readonly aliases: readonly string[];
}

/** The components that a media_codecs.xml declares. */
export class MediaCodecList {
  readonly path: string;
  /** In order of choice. */
  readonly codecs: readonly MediaCodecInfo[];
  /** @internal */
  readonly declared: DeclaredList;
  /** @internal */
  readonly master: OMXMaster;

  private constructor(declared: DeclaredList, warn: (message: string) => void) {
    this.declared = declared;
    this.master = declared.createMaster(warn);
    this.path = declared.path;
    this.codecs = declared.codecs.map(({ name, encoder, types, rank, aliases }) => ({
      name,
      encoder,
      types,
      rank,
      aliases,
    }));
  }

  /**
   * Without a path, the list that the command uses: the user's own, or else the built-in one.
   * A list can name modules to run, so load only one that you trust.
   */
  static load(path?: string, options: WarningOptions = {}): Promise<MediaCodecList> {
    return new Promise((resolve) => {
      const warn = warningListener(options);
      const declared = DeclaredList.load(path);
      for (const warning of declared.warnings) warn(warning);
      resolve(new MediaCodecList(declared, warn));
    });
  }

  /** The names of the decoders whose limits admit a track, in order of choice. */
  findDecodersForFormat(format: MediaFormat): string[] {
    return this.find('decoder', format);
  }

  /** As `findDecodersForFormat`, for the track to make. */
  findEncodersForFormat(format: MediaFormat): string[] {
    return this.find('encoder', format);
  }

  /** Whether a component can run on this machine, and on what. */
  async statusOf(name: string): Promise<ComponentStatus> {
    const { status } = await servingComponent(this.master, this.declared.find(name)?.name ?? name);
    return status ?? { available: false, reason: 'no plugin provides it' };
  }

  private find(role: 'decoder' | 'encoder', format: MediaFormat): string[] {
    return chooseComponents(role, this.declared, this.master, format, {}).candidates.map(({ name }) => name);
  }
}
