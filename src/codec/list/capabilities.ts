import type { Size } from '../../media/media-format.js';

/** Both ends count. An open end is 0 or Infinity. */
export interface Span<Value> {
  readonly min: Value;
  readonly max: Value;
}

/** The limits on one number that a format gives, by their names in the XML. */
export const NUMBER_LIMITS = [
  'block-count',
  'blocks-per-second',
  'frame-rate',
  'pixel-aspect-ratio',
  'block-aspect-ratio',
  'channel-count',
  'sample-rate',
  'bitrate',
] as const;

export type NumberLimitName = (typeof NUMBER_LIMITS)[number];

/** A limit that takes part in matching. `text` is its value, for people. */
export type Limit = { readonly text: string } & (
  | { readonly name: NumberLimitName; readonly spans: readonly Span<number>[] }
  | { readonly name: 'size'; readonly spans: readonly Span<Size>[] }
  | { readonly name: 'alignment' | 'block-size'; readonly size: Size }
);

export interface Feature {
  readonly name: string;
  /** The codec serves only those who ask for the feature. */
  readonly required: boolean;
}

/** What a codec can do with one of its types. What has no limit is unlimited. */
export interface Capabilities {
  readonly limits: readonly Limit[];
  readonly features: readonly Feature[];
  /** Every Limit, Feature, Mapping and Tuning, under the keys that Android stores them by. */
  readonly details: Readonly<Record<string, string>>;
}
