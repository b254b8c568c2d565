import type { MediaFormat, Size } from '../../media/media-format.js';
import type { Capabilities, Limit, NumberLimitName } from './capabilities.js';

const MACROBLOCK: Size = { width: 16, height: 16 };

type NumberLimit = Extract<Limit, { name: NumberLimitName }>;

/** What a format comes to, for each limit. A figure that is absent, 0 or NaN is unknown, and passes any limit. */
type Figures = Partial<Record<NumberLimitName, number>>;

/**
 * Why a decoder or encoder cannot take a format, reading on from its name, or undefined if it can.
 * `wanted` are the features that the client asks for.
 */
export function whyUnsupported(
  { limits, features }: Capabilities,
  format: MediaFormat,
  wanted: readonly string[],
): string | undefined {
  const unwanted = features.find(({ name, required }) => required && !wanted.includes(name));
  if (unwanted) return `is only for ${unwanted.name}`;
  const missing = wanted.find((feature) => !features.some(({ name }) => name === feature));
  if (missing !== undefined) return `lacks the feature ${missing}`;
  const canSwap = features.some(({ name }) => name === 'can-swap-width-height');
  const figures = figuresOf(format, limits);
  const size = format.kind === 'video' && format.width > 0 && format.height > 0 ? format : undefined;
  for (const limit of limits) {
    const reason = isNumberLimit(limit)
      ? numberRefusal(limit, figures[limit.name])
      : size && sizeRefusal(limit, size, canSwap);
    if (reason !== undefined) return reason;
  }
  return undefined;
}

function isNumberLimit(limit: Limit): limit is NumberLimit {
  return 'spans' in limit && limit.name !== 'size';
}

function numberRefusal({ name, text, spans }: NumberLimit, figure: number | undefined): string | undefined {
  if (!figure || spans.some(({ min, max }) => figure >= min && figure <= max)) return undefined;
  return `takes ${name} ${text}, not ${Number(figure.toFixed(3))}`;
}

function sizeRefusal(limit: Limit, { width, height }: Size, canSwap: boolean): string | undefined {
  if (limit.name === 'alignment' && (width % limit.size.width !== 0 || height % limit.size.height !== 0)) {
    return `takes sizes in steps of ${limit.text}, not ${width}x${height}`;
  }
  if (limit.name !== 'size') return undefined;
  const fits = (across: number, down: number): boolean =>
    limit.spans.some(
      ({ min, max }) => across >= min.width && across <= max.width && down >= min.height && down <= max.height,
    );
  if (fits(width, height) || (canSwap && fits(height, width))) return undefined;
  return `takes size ${limit.text}, not ${width}x${height}`;
}

function figuresOf(format: MediaFormat, limits: readonly Limit[]): Figures {
  const bitrate = format.bitRate;
  if (format.kind === 'audio')
    return { bitrate, 'channel-count': format.channelCount, 'sample-rate': format.sampleRate };
  const { width, height, frameRate = 0 } = format;
  // An average of 30.002 is a stream of 30, and one of 29.97 is too.
  const nominalRate = Math.round(frameRate);
  if (!(width > 0 && height > 0)) return { bitrate, 'frame-rate': nominalRate };
  const blockLimit = limits.find(({ name }) => name === 'block-size');
  const block = blockLimit && 'size' in blockLimit ? blockLimit.size : MACROBLOCK;
  const [columns, rows] = [Math.ceil(width / block.width), Math.ceil(height / block.height)];
  return {
    bitrate,
    'frame-rate': nominalRate,
    'block-count': columns * rows,
    'blocks-per-second': Math.round(columns * rows * Math.min(frameRate, nominalRate)),
    'pixel-aspect-ratio': width / height,
    'block-aspect-ratio': columns / rows,
  };
}
