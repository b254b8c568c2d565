/**
 * How the samples of a subtitle track are written. Those of `ass` are events as Matroska stores them, without times.
 * Those of `webvtt` are cues as WebM stores them: a line for the name, a line for the settings, then the text.
 */
export type SubtitleSyntax = 'subrip' | 'webvtt' | 'ass' | 'tx3g' | 'wvtt';

export interface TextFormat {
  readonly syntax: SubtitleSyntax;
  /** The header of an ASS or WebVTT file, or the payload of a tx3g sample entry. */
  readonly config?: Uint8Array;
}

export interface SubtitleSample {
  readonly startUs: number;
  readonly endUs: number;
  /** UTF-8, except in the two MP4 syntaxes. */
  readonly data: Uint8Array;
}

export interface TextStyle {
  readonly bold?: boolean;
  readonly italic?: boolean;
  readonly underline?: boolean;
  /** 0xRRGGBB. Absent for the display's usual colour. */
  readonly color?: number;
}

export interface TextSpan extends TextStyle {
  /** Printable, and never empty. */
  readonly text: string;
}

export type TextLine = readonly TextSpan[];

/** What one cue shows: at least one line, and none of them blank. */
export interface Caption {
  readonly lines: readonly TextLine[];
  /** The file puts it in the upper part of the picture. */
  readonly isAtTop: boolean;
}

/** A larger sample is left out. Only drawings come near it. */
export const MAX_SUBTITLE_SAMPLE_BYTES = 64 * 1024;
export const MAX_SUBTITLE_SAMPLES = 500_000;
/** How long a cue shows that has no end. */
export const USUAL_CUE_US = 4_000_000;

export function overlaps({ startUs, endUs }: Omit<SubtitleSample, 'data'>, fromUs: number, toUs: number): boolean {
  return startUs < toUs && endUs > fromUs;
}
