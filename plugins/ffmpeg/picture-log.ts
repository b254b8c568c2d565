import type { LogLine } from '../../src/ffmpeg/ffmpeg-process.js';
import type { ColorInfo, Size } from '../../src/media/media-format.js';
import type { LogReader } from './decoder-run.js';

const DECODED = 'showinfo@decoded';
const DELIVERED = 'showinfo@delivered';

const FRAME_LINE = /^n: *\d+ pts: *(\S+) .* fmt:(\S+) .*sar:(\d+)\/(\d+) s:(\d+)x(\d+) i:(\w)/;
const NATIVE_MAPPING = /Stream #0:0 -> #0:0 \(\w+ \(native\) ->/;
/** The last line about each frame. */
const COLOR_LINE = /color_range:(\S+) color_space:(\S+) color_primaries:(\S+) color_trc:(\S+)/;

type Names<Key extends keyof ColorInfo> = Readonly<Record<string, ColorInfo[Key]>>;
const RANGES: Names<'range'> = { tv: 'limited', pc: 'full' };
const MATRICES: Names<'matrix'> = {
  bt709: 'bt709',
  bt470bg: 'bt601',
  smpte170m: 'bt601',
  bt2020nc: 'bt2020',
  bt2020c: 'bt2020',
  smpte240m: 'smpte240m',
  fcc: 'fcc',
};
const PRIMARIES: Names<'primaries'> = {
  bt709: 'bt709',
  bt470bg: 'bt601',
  smpte170m: 'bt601',
  bt2020: 'bt2020',
  smpte432: 'p3',
};
const TRANSFERS: Names<'transfer'> = { smpte2084: 'pq', 'arib-std-b67': 'hlg', bt709: 'sdr', smpte170m: 'sdr' };

export interface PictureFacts extends Size {
  readonly pixelFormat: string;
  readonly interlaced: boolean;
  readonly pixelAspect: number | undefined;
  readonly color: ColorInfo;
}

export interface PictureReport {
  /** Unlike the time in NUT, this one is never forced to rise. */
  readonly wireTimeUs: number | undefined;
  readonly decoded: PictureFacts;
  readonly delivered: PictureFacts;
}

/**
 * A report on each frame, from showinfo filters on both sides of the scaler. NUT's header is written once, so only
 * the log can tell that the size or the colours have changed.
 */
export class PictureLog implements LogReader {
  /** ffmpeg decodes with its own code, and not with a library such as OpenH264. */
  isNativeDecoder = false;
  /** In the order of the frames. */
  private readonly reports: PictureReport[] = [];
  private previous: PictureReport | undefined;
  private frameLine: RegExpExecArray | undefined;
  private decoded: PictureFacts | undefined;
  /** By filter, what it said last. Most frames are like the one before, and then share its facts. */
  private readonly latest = new Map<string, { readonly words: string; readonly facts: PictureFacts }>();

  /** The filter chain that this reads, around `filters`. */
  static filterChain(filters: readonly string[]): string {
    // showinfo would print side data too, such as x264's settings, with a write for each byte.
    return ['sidedata=mode=delete', `${DECODED}=checksum=0`, ...filters, `${DELIVERED}=checksum=0`].join(',');
  }

  /**
   * The report on the next frame, which has that time in NUT; undefined while it may still come. ffmpeg's threads can
   * garble each other's lines, so a frame whose report is lost counts as being like the one beside it.
   */
  reportFor(nutTimeUs: number, logHasEnded: boolean): PictureReport | undefined {
    const [next] = this.reports;
    if (next && (next.wireTimeUs ?? nutTimeUs) <= nutTimeUs) return next;
    const similar = next || logHasEnded ? (this.previous ?? next) : undefined;
    return similar && { ...similar, wireTimeUs: undefined };
  }

  /** The frame that `report` is about has gone out. */
  consume(report: PictureReport): void {
    if (report === this.reports[0]) this.previous = this.reports.shift();
  }

  read({ source, text }: LogLine): void {
    if (source === '') this.isNativeDecoder ||= NATIVE_MAPPING.test(text);
    if (source !== DECODED && source !== DELIVERED) return;
    this.frameLine = FRAME_LINE.exec(text) ?? this.frameLine;
    const colorLine = COLOR_LINE.exec(text);
    if (!colorLine || !this.frameLine) return;
    const [, pts, ...frameWords] = this.frameLine;
    this.frameLine = undefined;
    const words = frameWords.join() + colorLine[0];
    if (this.latest.get(source)?.words !== words)
      this.latest.set(source, { words, facts: toFacts(frameWords, colorLine) });
    const { facts } = this.latest.get(source)!;
    if (source === DECODED) {
      this.decoded = facts;
    } else {
      const wireTimeUs = Number.isFinite(Number(pts)) ? Number(pts) : undefined;
      this.reports.push({ wireTimeUs, decoded: this.decoded ?? facts, delivered: facts });
    }
  }
}

function toFacts(frameWords: readonly string[], colorLine: RegExpExecArray): PictureFacts {
  const [pixelFormat = '', aspectWidth, aspectHeight, width, height, scan] = frameWords;
  const [, range = '', matrix = '', primaries = '', transfer = ''] = colorLine;
  return {
    width: Number(width),
    height: Number(height),
    pixelFormat,
    interlaced: scan !== 'P',
    pixelAspect: Number(aspectWidth) / Number(aspectHeight) || undefined,
    color: {
      range: RANGES[range],
      matrix: MATRICES[matrix],
      primaries: PRIMARIES[primaries],
      transfer: TRANSFERS[transfer],
    },
  };
}
