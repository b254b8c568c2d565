/** The answer to one question about this machine. */
export interface Finding {
  readonly name: string;
  /** `absent`: acodec does without it. `problem`: it keeps acodec from doing its ordinary work. */
  readonly status: 'ok' | 'absent' | 'problem';
  readonly detail: string;
  /** Everything that is not `ok` has one. */
  readonly remedy?: string;
}

export interface CheckOptions {
  readonly codecsXml?: string;
}

/** Gives each finding as soon as it is known, so that a later hang does not cost it. */
export type Check = (options: CheckOptions) => AsyncIterable<Finding>;

export const FFMPEG_REMEDY = 'install ffmpeg 4.4 or later, and name it in ACODEC_FFMPEG if it is not on PATH';

export const works = (name: string, detail: string): Finding => ({ name, status: 'ok', detail });

export const lacks = (name: string, detail: string, remedy: string): Finding => ({
  name,
  status: 'absent',
  detail,
  remedy,
});

/** An error's message is its cause, and after a semicolon its remedy if it knows one. */
export function fromMessage(name: string, status: Finding['status'], message: string, otherRemedy: string): Finding {
  const end = message.lastIndexOf('; ');
  return end < 0
    ? { name, status, detail: message, remedy: otherRemedy }
    : { name, status, detail: message.slice(0, end), remedy: message.slice(end + 2) };
}
