import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Size } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import type { DeviceChoice } from '../../recorder/capture/capture-devices.js';
import type { CodecChoiceOptions } from '../codec-choice.js';
import { parseTime } from '../time-text.js';

export const VIDEO_CODECS = {
  h264: Mime.H264,
  hevc: Mime.HEVC,
  vp8: Mime.VP8,
  vp9: Mime.VP9,
  av1: Mime.AV1,
  mpeg4: Mime.MPEG4,
  h263: Mime.H263,
} as const;

export const AUDIO_CODECS = {
  aac: Mime.AAC,
  opus: Mime.OPUS,
  vorbis: Mime.VORBIS,
  flac: Mime.FLAC,
  amrnb: Mime.AMR_NB,
  amrwb: Mime.AMR_WB,
  pcm: Mime.PCM,
} as const;

const SIDE_PIXELS = { min: 16, max: 8192 };
const MIN_FILE_BYTES = 16_000;
const MIN_DURATION_US = 100_000;

/** Times are in microseconds, sizes in bytes, and rates in bits a second. */
export interface RecordOptions extends CodecChoiceOptions {
  readonly camera?: DeviceChoice;
  readonly screen?: DeviceChoice;
  readonly mic?: DeviceChoice;
  readonly output?: string;
  readonly force?: boolean;
  readonly duration?: number;
  readonly maxSize?: number;
  readonly splitTime?: number;
  readonly splitSize?: number;
  readonly size?: Size;
  readonly fps?: number;
  readonly videoCodec?: keyof typeof VIDEO_CODECS;
  readonly videoBitrate?: number;
  readonly audioCodec?: keyof typeof AUDIO_CODECS;
  readonly audioBitrate?: number;
  readonly sampleRate?: number;
  readonly channels?: string;
  readonly audio: boolean;
  readonly preview: boolean;
  readonly stats?: string;
}

export function addRecordFlags(command: Command): Command {
  return command
    .option('--camera [device]', 'a camera: as list-devices names it, test, or file:PATH')
    .option('--screen [display]', 'a screen')
    .option('--mic [device]', 'a microphone: as list-devices names it, test, or file:PATH')
    .option('-o, --output <file>', '.mp4, .m4a, .3gp, .webm, .mkv, .wav or .flac (default: a dated name)')
    .option('--force', 'replace a file that exists')
    .option('--duration <time>', 'stop after recording this much, such as 90 or 1:30', parseLength)
    .option('--max-size <size>', 'stop before the recording is larger, such as 500M', parseFileSize)
    .option('--split-time <time>', 'start a new file after this long', parseLength)
    .option('--split-size <size>', 'start a new file before one is larger', parseFileSize)
    .option('--size <WxH>', "of the picture (default: 1280x720 or nearest; a screen's own)", parsePictureSize)
    .option('--fps <rate>', 'frames a second (default: 30)', amountWithin(1, 240, 'a rate from 1 to 240'))
    .addOption(new Option('--video-codec <name>', 'default: by the file').choices(Object.keys(VIDEO_CODECS)))
    .option('--video-bitrate <rate>', 'such as 4M', wholeWithin(1e4, 5e8, 'a rate from 10k to 500M'))
    .addOption(new Option('--audio-codec <name>', 'default: by the file').choices(Object.keys(AUDIO_CODECS)))
    .option('--audio-bitrate <rate>', 'such as 128k', wholeWithin(4e3, 512e3, 'a rate from 4k to 512k'))
    .option('--sample-rate <hz>', 'default: 48000', wholeWithin(8e3, 192e3, 'a rate from 8000 to 192000'))
    .addOption(new Option('--channels <count>', 'default: 2').choices(['1', '2']))
    .option('--no-audio', 'leave the sound out')
    .option('--no-preview', 'do not show the picture')
    .option('--stats <file>', 'write figures as JSON at exit')
    .addHelpText('after', '\nKeys: space pauses and resumes, q or Ctrl+C stops and saves.');
}

/** Reads `1500`, `128k`, `1.5GB` or `64MiB`. NaN for anything else. */
function readAmount(text: string): number {
  const [, digits, prefix = '', binary] = /^(\d+(?:\.\d+)?)(?:([kmgt])(i)?)?b?$/i.exec(text) ?? [];
  return Number(digits) * (binary ? 1024 : 1000) ** (prefix ? 'kmgt'.indexOf(prefix.toLowerCase()) + 1 : 0);
}

function amountWithin(min: number, max: number, expected: string): (text: string) => number {
  return (text) => {
    const amount = readAmount(text);
    if (!(amount >= min && amount <= max)) throw new InvalidArgumentError(`Write ${expected}.`);
    return amount;
  };
}

function wholeWithin(min: number, max: number, expected: string): (text: string) => number {
  return (text) => Math.round(amountWithin(min, max, expected)(text));
}

function parseFileSize(text: string): number {
  return wholeWithin(MIN_FILE_BYTES, Number.MAX_SAFE_INTEGER, 'a size of 16k or more, such as 500M or 2GiB')(text);
}

function parseLength(text: string): number {
  const timeUs = parseTime(text);
  if (timeUs < MIN_DURATION_US) throw new InvalidArgumentError('Write a time of 0.1 or more.');
  return timeUs;
}

function parsePictureSize(text: string): Size {
  const [, width = NaN, height = NaN] = /^(\d+)x(\d+)$/i.exec(text)?.map(Number) ?? [];
  const { min, max } = SIDE_PIXELS;
  if ([width, height].every((side) => side >= min && side <= max && side % 2 === 0)) return { width, height };
  throw new InvalidArgumentError(`Write two even numbers from ${min} to ${max}, such as 1280x720.`);
}
