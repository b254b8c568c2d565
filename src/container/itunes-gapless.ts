/** No encoder delays by more. */
const MAX_DELAY_FRAMES = 16_384;

/** What iTunes keeps in a tag instead of an edit. */
export interface Gapless {
  readonly delayFrames: number;
  readonly paddingFrames: number;
  readonly totalFrames: number;
}

export function parseItunSmpb(text: string): Gapless | undefined {
  const fields = /^\s*\w+ ([\da-f]{1,8}) ([\da-f]{1,8}) ([\da-f]{1,16})/i.exec(text);
  if (!fields) return undefined;
  const [, delayFrames = 0, paddingFrames = 0, totalFrames = 0] = fields.map((hex) => parseInt(hex, 16));
  return delayFrames < MAX_DELAY_FRAMES ? { delayFrames, paddingFrames, totalFrames } : undefined;
}
