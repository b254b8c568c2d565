import type { Clock } from '../../foundation/clock.js';
import { US_PER_MS, US_PER_SECOND } from '../../foundation/time.js';

/** A first stamp that is no older than this, and not in the future, is taken to count from the epoch in question. */
const MAX_FIRST_AGE_US = 5 * US_PER_SECOND;
/** A stamp this far ahead of the clock, or behind the one before, shows that the device's clock was set. */
const STEP_US = US_PER_SECOND / 2;

/** What to add to a device's stamps. A guessed one improves with every buffer that arrives sooner than expected. */
interface Epoch {
  offsetUs: number;
  readonly isGuess: boolean;
}

/**
 * Brings the stamps of all devices onto the pipeline's Clock. They count from the wall clock (PulseAudio, ALSA, X11),
 * from the monotonic clock (V4L2), or from a moment that nobody tells (AVFoundation, DirectShow). Devices that share
 * such a moment share one guess at it, so its error does not part them.
 */
export class CaptureClock {
  private readonly epochs: Epoch[] = [{ offsetUs: 0, isGuess: false }];

  constructor(
    private readonly clock: Clock,
    private readonly wallTimeMs: () => number = Date.now,
  ) {}

  /** Gives the converter for one device, to be called as each of its buffers arrives. */
  follow(): (stampUs: number) => number {
    let epoch: Epoch | undefined;
    let lastStampUs = -Infinity;
    return (stampUs) => {
      const nowUs = this.clock.nowUs();
      if (!epoch || stampUs + epoch.offsetUs > nowUs + STEP_US || stampUs < lastStampUs - STEP_US) {
        epoch = this.identify(stampUs, nowUs);
      }
      lastStampUs = stampUs;
      if (epoch.isGuess) epoch.offsetUs = Math.min(epoch.offsetUs, nowUs - stampUs);
      return stampUs + epoch.offsetUs;
    };
  }

  private identify(stampUs: number, nowUs: number): Epoch {
    // The wall clock reads in whole milliseconds, so it is half of one further on average.
    const wall = { offsetUs: nowUs - Math.round((this.wallTimeMs() + 0.5) * US_PER_MS), isGuess: false };
    const known = [wall, ...this.epochs].find(({ offsetUs }) => {
      const ageUs = nowUs - stampUs - offsetUs;
      return ageUs >= -STEP_US && ageUs <= MAX_FIRST_AGE_US;
    });
    if (known) return known;
    const guess = { offsetUs: nowUs - stampUs, isGuess: true };
    this.epochs.push(guess);
    return guess;
  }
}
