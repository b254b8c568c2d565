import { NutReader } from '../../ffmpeg/nut/nut-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { MAX_TRACKS } from '../../media/media-sample.js';
import { Mime } from '../../media/mime.js';
import type { MediaMetadata, MediaTrack } from '../media-extractor.js';
import { readAviLayouts } from './avi-header.js';
import { collectOutput } from './collect-output.js';
import { TEXT_SUBTITLE_CODECS } from './converted-subtitles.js';
import { copyArguments } from './copy-arguments.js';
import { readFfmetadata } from './ffmetadata.js';
import type { FfmpegInput } from './ffmpeg-input.js';
import { InputLog, type ListedStream } from './input-log.js';
import { streamFormat, type StreamFacts } from './stream-format.js';

const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;
/** Pictures apart from cover art, then sound, if there are any. */
const EVERY_STREAM = ['V?', 'a?'];

interface FallbackTrack extends MediaTrack {
  /** ffmpeg's number for it. Undefined if it cannot be copied. */
  readonly streamIndex: number | undefined;
}

export interface InputDescription {
  readonly container: string;
  readonly durationUs: number | undefined;
  readonly hasTimes: boolean;
  readonly programmeCount: number;
  readonly tracks: readonly FallbackTrack[];
  readonly metadata: MediaMetadata;
}

const isCoverArt = ({ details }: ListedStream): boolean => details.includes('(attached pic)');

/** A stream that is announced but has not come has no size or rate, and no muxer takes it. */
const canBeCopied = ({ type, codecName, details }: ListedStream): boolean =>
  codecName !== 'none' &&
  (type === 'Video' ? /, [1-9]\d*x[1-9]/.test(details) : type === 'Audio' && / Hz, (?!0 channels)/.test(details));

/** Whether there is picture or sound in a known codec, of which no stream has come yet. */
function awaitsKind({ streams, isUnrecognised }: InputLog): boolean {
  const awaits = (type: string): boolean => {
    const known = streams.filter(
      (stream) => stream.type === type && stream.codecName !== 'none' && !isCoverArt(stream),
    );
    return known.length > 0 && !known.some(canBeCopied);
  };
  return !isUnrecognised && ['Video', 'Audio'].some(awaits);
}

/** The streams to play: of the first programme that has a picture, those marked as default or else all. */
function defaultStreams(copied: readonly ListedStream[], programmes: readonly (readonly number[])[]): ListedStream[] {
  const programme = programmes.find((indexes) => indexes.includes(copied[0]?.index ?? -1));
  const own = copied.filter(({ index }) => programme?.includes(index) ?? true);
  const marked = own.filter(({ details }) => details.includes('(default)'));
  if (programmes.length < 2) return marked;
  return own.filter((stream) => marked.includes(stream) || !marked.some(({ type }) => type === stream.type));
}

/** Asks ffmpeg what an input holds. Undefined if it is nothing that ffmpeg knows. */
export async function describeContents(
  input: FfmpegInput,
  signal?: AbortSignal,
): Promise<InputDescription | undefined> {
  let answer = await ask(input, EVERY_STREAM, signal);
  if (awaitsKind(answer.log)) {
    input.lookFurther();
    answer = await ask(input, EVERY_STREAM, signal);
  }
  const { container, durationUs, hasTimes, streams, programmes, isUnrecognised } = answer.log;
  if (container === undefined) {
    if (input.isPlaylist) throw new MediaError('io', `no part of this playlist can be opened: ${answer.failure}`);
    if (isUnrecognised || /Invalid (data|argument)|End of file/.test(answer.failure ?? '')) return undefined;
    throw new MediaError('malformed', answer.failure ?? 'ffmpeg did not describe it');
  }
  if (streams.length > MAX_TRACKS) throw new MediaError('limit', `it has more than ${MAX_TRACKS} tracks`);
  const listed = streams.filter((stream) => !isCoverArt(stream)).sort((a, b) => a.index - b.index);
  const media = ['Video', 'Audio'].flatMap((type) => listed.filter((stream) => stream.type === type));
  const copied = media.filter(canBeCopied);
  if (copied.length === 0 && isUnrecognised) return undefined;
  if (copied.length > 0 && copied.length < media.length) {
    const indexes = copied.map(({ index }) => index);
    answer = await ask(input, indexes, signal);
  }

  const facts = readFacts(copied, answer);
  const defaults = defaultStreams(copied, programmes);
  const tracks = listed.map((stream): FallbackTrack => {
    const known = facts[copied.indexOf(stream)];
    // Converting takes a second pass over the whole input, which only a file is worth.
    const isText = input.isFile && TEXT_SUBTITLE_CODECS.includes(stream.codecName);
    return {
      ...(isText && { textFormat: { syntax: 'subrip' }, isForced: stream.details.includes('(forced)') }),
      format: known ? streamFormat(known, container) : uncopiedFormat(stream),
      streamIndex: known || isText ? stream.index : undefined,
      language: stream.language === 'und' ? undefined : stream.language,
      isDefault: defaults.includes(stream) || (!known && stream.details.includes('(default)')),
    };
  });
  return {
    container,
    durationUs,
    hasTimes,
    programmeCount: programmes.length,
    tracks,
    metadata: readFfmetadata(answer.metadata.toString()),
  };
}

/** `copied` are the streams that ffmpeg was asked for, in that order. */
function readFacts(copied: readonly ListedStream[], answer: Answer): StreamFacts[] {
  const nutReader = new NutReader(() => undefined);
  nutReader.push(answer.nut);
  const layouts = readAviLayouts(answer.avi);
  return copied.map((stream, order): StreamFacts => {
    const nut = nutReader.stream(order);
    if (!nut) throw new MediaError('unsupported', answer.failure ?? 'ffmpeg did not describe its tracks');
    return { listed: stream, nut, layout: layouts[order] ?? {} };
  });
}

function uncopiedFormat({ type, codecName, details }: ListedStream): MediaTrack['format'] {
  const name = codecName === 'none' ? (/\((\w{4}) \/ 0x/.exec(details)?.[1] ?? 'unknown') : codecName;
  const named = { codecName: name, isEmpty: codecName !== 'none' };
  if (type === 'Video') return { kind: 'video', mime: Mime.VIDEO_UNKNOWN, ...named, width: 0, height: 0 };
  if (type === 'Audio') return { kind: 'audio', mime: Mime.AUDIO_UNKNOWN, ...named, sampleRate: 0, channelCount: 0 };
  return { kind: type === 'Subtitle' ? 'subtitle' : 'data', codecName: name };
}

interface Answer {
  readonly log: InputLog;
  readonly nut: Buffer;
  readonly avi: Buffer;
  readonly metadata: Buffer;
  readonly failure: string | undefined;
}

/** No one output of ffmpeg tells everything, so it writes the headers of three. */
async function ask(input: FfmpegInput, streams: readonly (number | string)[], signal?: AbortSignal): Promise<Answer> {
  const log = new InputLog();
  const header = [...copyArguments(streams), '-frames', '0', '-flush_packets', '1'];
  const outputs = [
    ...[...header, '-f', 'nut', '-write_index', '0', 'pipe:1'],
    ...[...header, '-f', 'avi', 'pipe:3'],
    ...['-fflags', '+bitexact', '-f', 'ffmetadata', 'pipe:4'],
  ];
  const process = input.start([], outputs, { peek: true, extraPipes: 2, onLog: (line) => log.read(line) });
  const kill = (): void => void process.kill();
  signal?.addEventListener('abort', kill);
  if (signal?.aborted) kill();
  const [nut, avi, metadata] = [process.stdout, ...process.extraPipes].map((output) =>
    collectOutput(output, MAX_OUTPUT_BYTES),
  );
  const failure = await process.ended;
  signal?.removeEventListener('abort', kill);
  if (input.failure) throw input.failure;
  return { log, failure, nut: nut!(), avi: avi!(), metadata: metadata!() };
}
