import type { Pen } from './browser.js';
import type { Scene } from './time-axis.js';

/** What the pointer is on. */
export interface Finding {
  /** The first is the heading. */
  readonly lines: readonly string[];
  /** The media time of the data there, which the other lanes of its group then point out. */
  readonly timeUs?: number;
}

/** A strip of the timeline. It draws from its own top left corner, and may put text left of that. */
export interface Lane {
  readonly label: string;
  readonly height: number;
  /** It begins a group, and its label runs across the plot. */
  readonly isHeading?: boolean;
  draw?(pen: Pen, scene: Scene): void;
  find?(scene: Scene, x: number, y: number): Finding | undefined;
  outline?(pen: Pen, scene: Scene, timeUs: number): void;
}
