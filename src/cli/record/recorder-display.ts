import { basename } from 'node:path';
import { US_PER_SECOND } from '../../foundation/time.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import type { MediaRecorder } from '../../recorder/media-recorder.js';
import { statusLine, type RecorderStatus } from './recorder-status.js';
import { loadPanel } from '../ui/load-panel.js';
import type { Panel } from '../ui/panel.js';

const INTERVAL_MS = { terminal: 200, plain: 1000 };
/** Loading ink takes a core for a moment, which is best not the one in which the encoders begin. */
const PANEL_DELAY_MS = 500;
/** The frame rate is that of so much recording. */
const RATE_WINDOW_US = 2 * US_PER_SECOND;
/** How much of its level the meter keeps from one refresh to the next. */
const METER_HOLD = 0.5;

/** Shows how a recording is going: as an ink panel in a terminal, and otherwise as a line each second. */
export class RecorderDisplay {
  private readonly frameCounts: { readonly durationUs: number; readonly frames: number }[] = [];
  private level = 0;
  private panel: Panel<RecorderStatus> | undefined;
  private readonly timers: NodeJS.Timeout[] = [];
  private closed = false;

  constructor(
    private readonly terminal: Terminal,
    private readonly recorder: MediaRecorder,
    private readonly stop: AbortSignal,
  ) {
    terminal.setStatus(() => 'Starting');
  }

  start(): void {
    const { terminal } = this;
    if (terminal.columns === undefined) {
      this.timers.push(setInterval(() => terminal.log(statusLine(this.status())), INTERVAL_MS.plain));
      return;
    }
    this.refresh();
    this.timers.push(setInterval(() => this.refresh(), INTERVAL_MS.terminal));
    if (terminal.canDraw) this.timers.push(setTimeout(() => void this.showPanel(), PANEL_DELAY_MS));
  }

  refresh(): void {
    if (this.closed) return;
    const status = this.status();
    if (this.panel) this.panel.update(status);
    else this.terminal.setStatus(() => statusLine(status));
  }

  close(): void {
    this.closed = true;
    this.timers.forEach(clearTimeout);
    // In this order, or the panel would uncover a status line that is long out of date.
    this.terminal.setStatus(undefined);
    this.panel?.close();
  }

  private async showPanel(): Promise<void> {
    this.panel = await loadPanel(this.terminal, 'recorder');
    this.refresh();
  }

  private status(): RecorderStatus {
    const { progress, isPaused, currentPath = '' } = this.recorder;
    const { durationUs, sizeBytes, framesRecorded, framesDropped = 0 } = progress;
    const peak = this.recorder.getMaxAmplitude();
    this.level = Math.max(peak ?? 0, this.level * METER_HOLD);
    return {
      phase: this.stop.aborted ? 'Saving' : isPaused ? 'Paused' : 'Recording',
      fileName: basename(currentPath),
      durationUs,
      sizeBytes,
      picture:
        framesRecorded === undefined ? undefined : { rate: this.frameRate(durationUs, framesRecorded), framesDropped },
      level: peak === undefined ? undefined : this.level,
    };
  }

  private frameRate(durationUs: number, frames: number): number {
    const counts = this.frameCounts;
    if (counts.at(-1)?.durationUs !== durationUs) counts.push({ durationUs, frames });
    while (counts[1] && counts[1].durationUs <= durationUs - RATE_WINDOW_US) counts.shift();
    const from = counts.length > 1 ? counts[0]! : { durationUs: 0, frames: 0 };
    return durationUs > from.durationUs ? ((frames - from.frames) * US_PER_SECOND) / (durationUs - from.durationUs) : 0;
  }
}
