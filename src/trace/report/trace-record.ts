import type { TraceEvent } from '../tracer.js';

const ROLE_NOTE = /^(audio|video)_(decoder|encoder)\.\S+ on (.*)/;

type WithAnyLayer<Event> = Event extends unknown ? Omit<Event, 'layer'> & { readonly layer: string } : never;

/** An event as read back. Its numbers are finite, and its strings are bounded and hold no control character. */
export type TraceRecord = WithAnyLayer<TraceEvent> & { readonly atUs: number };
export type RecordOf<Kind extends TraceRecord['event']> = Extract<TraceRecord, { event: Kind }>;

/** What is known of a trace once it has been read. */
export interface TraceFacts {
  readonly startUs: number;
  readonly endUs: number;
  /** How long the process had run when the trace began. The earliest traces do not say. */
  readonly processUs: number | undefined;
  readonly exitCode: number | undefined;
  readonly isCutShort: boolean;
  readonly events: number;
  readonly damagedLines: number;
}

/** Takes the records of a trace in time order, and makes something of them. */
export interface TraceReport {
  add(record: TraceRecord): void;
  finish(facts: TraceFacts): void;
}

/** The codec layers give their `id` as the component's name, `#` and a serial number. */
export const componentOf = (id: string): string => id.replace(/#\d+$/, '');
export const isCodecLayer = (layer: string): boolean => layer === 'ACodec' || layer === 'MediaCodec' || layer === 'OMX';

/** What a component is, if this is the note that OMXNode makes on configuring it. */
export function roleOf(record: TraceRecord): { isVideo: boolean; isEncoder: boolean; backend: string } | undefined {
  const match = record.event === 'note' && record.layer === 'OMX' && ROLE_NOTE.exec(record.text);
  return match ? { isVideo: match[1] === 'video', isEncoder: match[2] === 'encoder', backend: match[3]! } : undefined;
}
