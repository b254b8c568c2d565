import type { EncodedSample } from '../container/media-writer.js';
import type { MediaFormat, TrackKind } from '../media/media-format.js';

export interface TrackSample {
  readonly kind: TrackKind;
  readonly sample: EncodedSample;
}

interface Lane {
  readonly kind: TrackKind;
  readonly samples: EncodedSample[];
  format?: MediaFormat;
  ended: boolean;
}

/** A key frame counts by when it is shown, so that all earlier sound comes before it and a file can end there. */
const orderUs = ({ isSync, timeUs, decodeTimeUs }: EncodedSample): number => (isSync ? timeUs : decodeTimeUs);

/** Merges the tracks' samples into one order of time. */
export class Interleaver {
  waitingBytes = 0;
  private readonly lanes: readonly Lane[];

  constructor(kinds: readonly TrackKind[]) {
    this.lanes = kinds.map((kind) => ({ kind, samples: [], ended: false }));
  }

  /** Of the tracks that have given a sample. */
  get formats(): MediaFormat[] {
    return this.lanes.flatMap(({ format }) => format ?? []);
  }

  get isDrained(): boolean {
    return this.lanes.every(({ ended, samples }) => ended && samples.length === 0);
  }

  setFormat(format: MediaFormat): void {
    this.lane(format.kind).format = format;
  }

  add(kind: TrackKind, sample: EncodedSample): void {
    this.lane(kind).samples.push(sample);
    this.waitingBytes += sample.data.length;
  }

  end(kind: TrackKind): void {
    this.lane(kind).ended = true;
  }

  /** The earliest sample, once no track can still bring an earlier one, or its track is `patienceUs` further on. */
  take(patienceUs: number): TrackSample | undefined {
    const ready = this.lanes.filter(({ samples }) => samples.length > 0);
    if (ready.length === 0) return undefined;
    const { kind, samples } = ready.reduce((a, b) => (orderUs(b.samples[0]!) < orderUs(a.samples[0]!) ? b : a));
    const isCertain = this.lanes.every((lane) => lane.ended || lane.samples.length > 0);
    if (!isCertain && samples.at(-1)!.decodeTimeUs - samples[0]!.decodeTimeUs < patienceUs) return undefined;
    const sample = samples.shift()!;
    this.waitingBytes -= sample.data.length;
    return { kind, sample };
  }

  private lane(kind: TrackKind): Lane {
    return this.lanes.find((lane) => lane.kind === kind)!;
  }
}
