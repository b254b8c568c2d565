import type { FunctionComponent } from 'react';
import type { PlayerPanelProps } from '../player/player-status.js';
import type { RecorderStatus } from '../record/recorder-status.js';

/** Props cross to ink's thread as JSON. */
export interface PanelProps {
  readonly player: PlayerPanelProps;
  readonly recorder: RecorderStatus;
}

export type PanelName = keyof PanelProps;

export interface RowsAround {
  readonly above?: readonly string[];
  readonly below?: readonly string[];
}

/** An ink component in the rows under the picture. It shows nothing before its first `update`. */
export interface Panel<Props> {
  /** The rows `around` it are drawn as they are. Where the screen is too short, rows are lost from the top. */
  update(props: Props, around?: RowsAround): void;
  close(): void;
}

/** A component is drawn from its props alone, with the width of the screen. Text in them must be `printable`. */
export type PanelComponent<Props> = FunctionComponent<Props & { readonly columns: number }>;
