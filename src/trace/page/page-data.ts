/**
 * What the HTML page is given. The other modules of this folder are its script: `htmlReport` copies the source of their
 * exports into the page, so they hold nothing at the top level but types and exported function declarations.
 */
export interface PageData {
  readonly title: string;
  readonly summary: Summary;
  readonly timeline: Timeline;
}

export interface Summary {
  readonly overview: string;
  readonly headlines: readonly Headline[];
  readonly startUp: StartUpFigures | undefined;
  readonly stalls: readonly Mark[];
  readonly tables: readonly Table[];
}

export interface Headline {
  readonly label: string;
  readonly value: string;
  readonly detail: string;
  readonly isBad?: boolean;
}

export interface StartUpFigures {
  readonly goal: string;
  readonly component: string;
  readonly isReached: boolean;
  /** What `totalUs` counts from. */
  readonly since: string;
  readonly totalUs: number;
  /** The time in the trace at which the last phase ended. */
  readonly atUs: number;
  /** They follow one another, and add up to `totalUs`. */
  readonly phases: readonly Phase[];
}

export interface Phase {
  readonly name: string;
  readonly durationUs: number;
}

export interface Table {
  readonly title: string;
  readonly heads: readonly string[];
  /** The columns after these hold figures. */
  readonly textColumns: number;
  readonly rows: readonly (readonly string[])[];
}

export interface Mark {
  readonly atUs: number;
  readonly title: string;
  readonly text: string;
  readonly isStall?: boolean;
}

export interface Timeline {
  readonly startUs: number;
  readonly endUs: number;
  /** Of states, owners and messages. */
  readonly names: readonly string[];
  readonly sync: Points;
  readonly groups: readonly GroupData[];
  /** A sentence for each limit that was reached. */
  readonly omissions: readonly string[];
}

export interface GroupData {
  readonly title: string;
  readonly rows: RowData[];
  readonly marks: Mark[];
  readonly latency: Points;
}

export type RowKind = 'state' | 'input' | 'output' | 'message';

/** The spans of a row, a column for each property. */
export interface RowData {
  readonly kind: RowKind;
  readonly label: string;
  /** From the end of the span before. */
  readonly gapsUs: number[];
  readonly durationsUs: number[];
  /** Indexes into the timeline's `names`. */
  readonly names: number[];
  /** Empty unless the row is a port's. */
  readonly buffers: number[];
  /** The media time in a buffer, or how long a message had waited. */
  readonly detailsUs: (number | null)[];
}

export type PointKind = 'shown' | 'late' | 'skipped' | 'clock' | 'output';

/** The points of a plot, a column for each property. */
export interface Points {
  /** From the point before. */
  readonly stepsUs: number[];
  readonly valuesUs: number[];
  /** Media times. */
  readonly timesUs: number[];
  readonly kinds: PointKind[];
}
