import { extname } from 'node:path';
import type { MediaCodecList } from '../../codec/list/media-codec-list.js';
import { WRITER_FORMATS } from '../../container/writer-formats.js';
import type { TrackKind } from '../../media/media-format.js';
import type { OutputFiles } from '../../recorder/output-files.js';
import { UsageError } from '../command.js';
import { recordingFiles } from './record-files.js';
import { AUDIO_CODECS, VIDEO_CODECS, type RecordOptions } from './record-flags.js';

const CONTAINERS = WRITER_FORMATS.flatMap((format) =>
  format.extensions.map((extension) => ({ format, extension, types: format.types(extension) })),
);
type Container = (typeof CONTAINERS)[number];

const CODECS = { video: VIDEO_CODECS, audio: AUDIO_CODECS };
const CONTENT = { video: 'picture', audio: 'sound' };
/** For a recording with no name, in order of choice. */
const DEFAULT_EXTENSIONS = {
  withPicture: ['.mp4', '.webm', '.3gp', '.mkv'],
  without: ['.m4a', '.wav', '.webm', '.3gp'],
};

/** The MIME type of each track to record. */
export type TrackTypes = Partial<Record<TrackKind, string>>;

/** Throws a UsageError for what commander cannot know to be wrong, before anything is opened. */
export function checkRecordOptions(
  options: RecordOptions,
  codecList: MediaCodecList,
): { types: TrackTypes; output: OutputFiles } {
  const kinds = trackKinds(options);
  const asked = askedTypes(options, codecList);
  const container = options.output === undefined ? defaultContainer(kinds, asked) : containerOf(options.output);
  const types = Object.fromEntries(kinds.map((kind) => [kind, chooseType(container, kind, asked[kind])]));
  return { types, output: recordingFiles(options, container, codecList.files) };
}

function trackKinds({ camera, screen, mic, audio, size, fps, videoCodec, videoBitrate }: RecordOptions): TrackKind[] {
  if ([camera, screen, mic].includes('')) throw new UsageError('the name of a device cannot be empty');
  if (camera && screen) throw new UsageError('--camera and --screen cannot go into one recording; choose one');
  if (mic && !audio) throw new UsageError('--mic with --no-audio asks for sound and for none; choose one');
  if (camera ?? screen) return audio ? ['video', 'audio'] : ['video'];
  if (!mic) throw new UsageError('say what to record: --camera, --screen or --mic');
  if (size ?? fps ?? videoCodec ?? videoBitrate) throw new UsageError('the picture flags need --camera or --screen');
  return ['audio'];
}

/** A component that --codec forces also says which type is wanted. */
function askedTypes({ videoCodec, audioCodec, codec = [] }: RecordOptions, codecList: MediaCodecList): TrackTypes {
  const forced = codec.flatMap((name) => {
    const found = codecList.find(name);
    if (!found?.encoder) throw new UsageError(`--codec ${name} is not an encoder; acodec list-codecs names them`);
    return found.types;
  });
  return {
    video: videoCodec ? VIDEO_CODECS[videoCodec] : forced.find((type) => type.startsWith('video/')),
    audio: audioCodec ? AUDIO_CODECS[audioCodec] : forced.find((type) => type.startsWith('audio/')),
  };
}

function containerOf(path: string): Container {
  const found = CONTAINERS.find(({ extension }) => extension === extname(path).toLowerCase());
  if (!found) throw new UsageError(`${path} must end in one of ${CONTAINERS.map((each) => each.extension).join(', ')}`);
  return found;
}

function defaultContainer(kinds: readonly TrackKind[], asked: TrackTypes): Container {
  const extensions = DEFAULT_EXTENSIONS[kinds.includes('video') ? 'withPicture' : 'without'];
  const containers = extensions.map((extension) => containerOf(`take${extension}`));
  const holdsAll = ({ types }: Container): boolean =>
    kinds.every((kind) => !asked[kind] || types.includes(asked[kind]));
  return containers.find(holdsAll) ?? containers[0]!;
}

function chooseType({ extension, types }: Container, kind: TrackKind, asked: string | undefined): string {
  const held = types.filter((type) => type.startsWith(`${kind}/`));
  const type = asked ?? held[0];
  if (type !== undefined && held.includes(type)) return type;
  if (held.length === 0) throw new UsageError(`a ${extension} file holds no ${CONTENT[kind]}; choose another ending`);
  const nameOf = (mime = ''): string => Object.entries(CODECS[kind]).find(([, known]) => known === mime)?.[0] ?? mime;
  throw new UsageError(`a ${extension} file cannot hold ${nameOf(asked)}, only ${held.map(nameOf).join(', ')}`);
}
