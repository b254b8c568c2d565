import { BUILT_IN_PLUGINS, OMXMaster } from '../../omx/omx-master.js';
import { componentFor } from './android-names.js';
import type { Capabilities } from './capabilities.js';
import { CodecFiles } from './codec-files.js';
import { Declarations, type DeclaredCodec } from './declarations.js';
import { toCapabilities } from './details.js';
import { keepGrammatical } from './grammar.js';
import { defaultListPath } from './list-location.js';
import { Warnings } from './mistakes.js';
import type { Settings } from './settings.js';

const DefaultRank = { SOFTWARE_AUDIO: 0x10, VENDOR: 0x100, OTHER_SOFTWARE: 0x210 } as const;
const UNLIMITED: Capabilities = { limits: [], features: [], details: {} };

export interface MediaCodecInfo {
  readonly name: string;
  readonly encoder: boolean;
  readonly types: readonly string[];
  /** Lower wins. */
  readonly rank: number;
  readonly aliases: readonly string[];
  readonly quirks: readonly string[];
  readonly attributes: readonly string[];
  /** The absolute path of the third-party module that provides it. */
  readonly modulePath?: string;
  /** By the type in lower case: see capabilitiesFor. */
  readonly capabilities?: ReadonlyMap<string, Capabilities>;
}

export interface DisabledCodec extends MediaCodecInfo {
  /** Reads on from the name. */
  readonly reason: string;
}

/** The codecs that a media_codecs.xml declares. docs/codecs.md has the grammar. */
export class MediaCodecList {
  constructor(
    readonly path: string,
    /** In order of choice: by rank, then as written. */
    readonly codecs: readonly MediaCodecInfo[],
    /** Declared, but switched off. */
    readonly disabled: readonly DisabledCodec[] = [],
    readonly settings: ReadonlyMap<string, string> = new Map(),
    /** `path`, its companions and all that they include. */
    readonly files: readonly string[] = [path],
    /** A line for each mistake that the reading got past. They quote the files, so they are not yet printable. */
    readonly warnings: readonly string[] = [],
  ) {}

  /** A fatal mistake throws, with its file and line. */
  static load(path = defaultListPath()): MediaCodecList {
    const warnings = new Warnings();
    const files = new CodecFiles(warnings);
    const declarations = new Declarations(warnings, path);
    declarations.read(keepGrammatical(files.readSet(path), warnings));
    const { settings } = declarations;
    const codecs: MediaCodecInfo[] = [];
    const disabled: DisabledCodec[] = [];
    for (const declared of declarations.codecs.values()) {
      const codec = toCodecInfo(declared, settings);
      const cause = whatDisables(declared, settings);
      if (cause === undefined) codecs.push(codec);
      else disabled.push({ ...codec, reason: `is switched off by ${cause}` });
    }
    codecs.sort((a, b) => a.rank - b.rank);
    return new MediaCodecList(path, codecs, disabled, settings.values, files.paths, warnings.lines());
  }

  /** Reaches the built-in plugins, and the modules that this list names. */
  createMaster(warn: (message: string) => void): OMXMaster {
    const named = this.codecs.flatMap(({ name, modulePath }) => (modulePath ? [[name, modulePath] as const] : []));
    return new OMXMaster(BUILT_IN_PLUGINS, { paths: new Map(named), warn });
  }

  /** The codec of that name, or else with that Alias, or else that runs the same component. */
  find(name: string): MediaCodecInfo | undefined {
    return (
      this.codecs.find((codec) => codec.name === name) ??
      this.codecs.find((codec) => codec.aliases.includes(name)) ??
      this.codecs.find((codec) => componentFor(codec.name) === componentFor(name))
    );
  }
}

export function servesType(codec: MediaCodecInfo, mime: string): boolean {
  return codec.types.some((type) => type.toLowerCase() === mime.toLowerCase());
}

export function capabilitiesFor(codec: MediaCodecInfo, mime: string): Capabilities {
  return codec.capabilities?.get(mime.toLowerCase()) ?? UNLIMITED;
}

function toCodecInfo(codec: DeclaredCodec, settings: Settings): MediaCodecInfo {
  const capabilities = new Map<string, Capabilities>();
  for (const [key, { details, variants }] of codec.types) {
    const holding = variants.filter(({ expressions }) => expressions.some((word) => settings.variantHolds(word)));
    capabilities.set(key, toCapabilities([...details, ...holding.flatMap((variant) => variant.details)]));
  }
  return {
    name: codec.name,
    encoder: codec.encoder,
    types: [...codec.types.values()].map(({ mime }) => mime),
    rank: codec.rank ?? defaultRank(codec),
    aliases: [...codec.aliases],
    quirks: [...codec.quirks],
    attributes: [...codec.attributes],
    modulePath: codec.modulePath,
    capabilities,
  };
}

function defaultRank({ name, types }: DeclaredCodec): number {
  if (!name.startsWith('OMX.google.')) return DefaultRank.VENDOR;
  const isAudio = [...types.keys()].some((type) => type.startsWith('audio/'));
  return isAudio ? DefaultRank.SOFTWARE_AUDIO : DefaultRank.OTHER_SOFTWARE;
}

function whatDisables({ disabledBy, domains, variants }: DeclaredCodec, settings: Settings): string | undefined {
  if (disabledBy !== undefined && ![...domains].some((domain) => settings.isDomainOn(domain))) {
    return domains.size > 0 ? `domain="${[...domains].join()}"` : disabledBy;
  }
  const isWanted = variants.length === 0 || variants.some((expression) => settings.variantHolds(expression));
  return isWanted ? undefined : `variant="${variants.join()}"`;
}
