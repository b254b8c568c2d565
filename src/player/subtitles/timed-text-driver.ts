import type { Cancel, Clock } from '../../foundation/clock.js';
import { toMediaError, type MediaError } from '../../foundation/errors.js';
import { US_PER_SECOND } from '../../foundation/time.js';
import { overlaps, type Caption, type SubtitleSample } from '../../media/timed-text.js';
import { SPEED_LIMITS } from '../playback-limits.js';
import { createCaptionDecoder, type CaptionDecoder } from './caption-decoder.js';
import type { SubtitleSource } from './subtitle-tracks.js';

const TICK_US = 50_000;
const MIN_TICK_US = 2_000;
const READ_INTERVAL_US = 200_000;
const READ_AHEAD_US = 2 * US_PER_SECOND;
/** A seek cancels reads, so one failure means nothing. */
const MAX_FAILED_READS = 10;
const MAX_SAMPLES_AT_ONCE = 128;
const MAX_CAPTIONS = 8;

export interface TimedTextHost {
  readonly clock: Clock;
  /** Undefined while a seek is under way. */
  positionUs(): number | undefined;
  onCaptions(captions: readonly Caption[]): void;
  /** The driver has stopped. */
  onFailure(error: MediaError): void;
}

/** Follows the player's position through one subtitle track, and tells whenever what shows has changed. */
export class TimedTextDriver {
  private readonly decode: CaptionDecoder;
  private nearby: readonly SubtitleSample[] = [];
  private active: readonly SubtitleSample[] = [];
  private lastRead: { readonly fromUs: number; readonly atUs: number } | undefined;
  private isReading = false;
  private failedReads = 0;
  private lastPositionUs: number | undefined;
  private cancelTick: Cancel | undefined;
  private stopped = false;

  constructor(
    private readonly source: SubtitleSource,
    private readonly host: TimedTextHost,
  ) {
    this.decode = createCaptionDecoder(source.format);
    this.wakeIn(0);
  }

  stop(): void {
    this.stopped = true;
    this.cancelTick?.();
  }

  private wakeIn(delayUs: number): void {
    const { clock } = this.host;
    this.cancelTick?.();
    if (!this.stopped) this.cancelTick = clock.schedule(clock.nowUs() + Math.ceil(delayUs), () => this.tick());
  }

  private tick(): void {
    const positionUs = this.host.positionUs();
    const isMoving = positionUs !== this.lastPositionUs;
    this.lastPositionUs = positionUs;
    if (positionUs === undefined) {
      this.lastRead = undefined;
      return this.wakeIn(TICK_US);
    }
    this.readIfDue(positionUs);
    const untilChangeUs = this.nearby.reduce(
      (least, { startUs, endUs }) =>
        endUs > positionUs ? Math.min(least, (startUs > positionUs ? startUs : endUs) - positionUs) : least,
      Infinity,
    );
    // Each wait is short enough for the fastest playback, so the speed need not be known.
    this.wakeIn(isMoving ? Math.min(TICK_US, Math.max(MIN_TICK_US, untilChangeUs / SPEED_LIMITS.max)) : TICK_US);
    this.show(
      this.nearby.filter((sample) => overlaps(sample, positionUs, positionUs + 1)).slice(0, MAX_SAMPLES_AT_ONCE),
    );
  }

  private readIfDue(fromUs: number): void {
    const { lastRead } = this;
    const atUs = this.host.clock.nowUs();
    const isFresh =
      lastRead && atUs - lastRead.atUs < READ_INTERVAL_US && Math.abs(fromUs - lastRead.fromUs) < READ_AHEAD_US / 2;
    if (isFresh || this.isReading) return;
    this.lastRead = { fromUs, atUs };
    this.isReading = true;
    this.source.between(fromUs, fromUs + READ_AHEAD_US).then(
      (samples) => {
        [this.nearby, this.isReading, this.failedReads] = [samples, false, 0];
        this.lastPositionUs = undefined;
        this.wakeIn(0);
      },
      (error: unknown) => {
        this.isReading = false;
        if (this.stopped || ++this.failedReads < MAX_FAILED_READS) return;
        this.stop();
        this.host.onFailure(toMediaError(error));
      },
    );
  }

  private show(samples: readonly SubtitleSample[]): void {
    const { active } = this;
    if (samples.length === active.length && samples.every(({ data }, index) => data === active[index]!.data)) return;
    this.active = samples;
    // Typesetting repeats a line in several layers, for shadows and the like.
    const byText = new Map<string, Caption>();
    for (const caption of samples.flatMap(({ data }) => this.decode(data))) {
      byText.set(caption.lines.map((line) => line.map(({ text }) => text).join('')).join('\n'), caption);
    }
    this.host.onCaptions([...byText.values()].slice(-MAX_CAPTIONS));
  }
}
