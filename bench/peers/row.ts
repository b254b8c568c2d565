import type { startPulseServer } from '../../test/support/pulse-server.js';

export interface Setting {
  /** Made when first asked for. */
  readonly clip: () => string;
  readonly runs: number;
  /** The sound server that every player uses. */
  readonly pulse: Awaited<ReturnType<typeof startPulseServer>>;
}

/** One line of the results. */
export interface Finding {
  readonly measure: string;
  readonly unit: string;
  /** By program. */
  readonly values: { readonly acodec: number } & Readonly<Record<string, number>>;
  /** The most that acodec's value may be: in `unit`, or as a multiple of the value of `peer`. */
  readonly target?: { readonly atMost: number; readonly peer?: string };
}

/** One subject of the comparison. */
export interface Row {
  readonly defaultRuns: number;
  /** It takes so long that it runs only when named. */
  readonly isOnRequest?: boolean;
  measure(setting: Setting): Promise<Finding[]>;
}
