import { StallError } from '../codec/acodec/stall.js';
import type { MediaCodec } from '../codec/media-codec.js';
import { type MediaError, withContext } from '../foundation/errors.js';
import { US_PER_SECOND } from '../foundation/time.js';
import type { MediaFormat } from '../media/media-format.js';
import type { Surface } from '../media/surface.js';
import { RECOVERY_ID } from '../trace/tracer.js';
import { configureFirstCandidate } from './decoder-candidates.js';
import { countStall } from './playback-stats.js';
import type { PlayerContext } from './player-context.js';

/** A failure is held against a component for this long. */
const MEMORY_US = 60 * US_PER_SECOND;
/** With so many failures, a component gives way to the next candidate; or, with none left, it is given up. */
const MAX_FAILURES = { beforeNext: 2, asLastResort: 5 };

interface FailureRecord {
  /** The latest, with the component's name in it. */
  readonly error: MediaError;
  readonly timesUs: readonly number[];
  /** Whether the instance that failed last had got playback any further. */
  readonly hadAdvanced: boolean;
}

/** Decides which component a track goes on with after a failure, and tells the user once. */
export class DecoderRecovery {
  private readonly records = new Map<string, FailureRecord>();
  /** From a failure until playback has got past it. */
  private incident: { readonly component: string; readonly error: MediaError } | undefined;
  private hasAdvanced = false;
  private lastWarning: string | undefined;

  constructor(
    private readonly context: PlayerContext,
    private readonly warn: (message: string) => void,
  ) {}

  onFailure(component: string, cause: MediaError): void {
    const { stats, environment } = this.context;
    const isStall = cause instanceof StallError;
    const error = isStall ? cause : withContext(`${component} failed`, cause);
    const nowUs = environment.clock.nowUs();
    const earlierUs = this.records.get(component)?.timesUs.filter((timeUs) => timeUs > nowUs - MEMORY_US) ?? [];
    this.records.set(component, { error, timesUs: [...earlierUs, nowUs], hadAdvanced: this.hasAdvanced });
    this.hasAdvanced = false;
    if (isStall) countStall(stats, cause.stall);
    else this.note(error.message);
    // A component that finds something it does not support only gives way, as it would have at the start.
    if (this.incident || error.kind === 'unsupported') return;
    this.incident = { component, error };
    // The user has been looking at a frozen picture. Any other failure is told once it is known how things go on.
    const plan =
      earlierUs.length + 1 < MAX_FAILURES.beforeNext ? 'a new instance, then the next decoder' : 'the next decoder';
    if (isStall) this.warn(`${error.message}; trying ${plan}`);
  }

  /** `component` has given output that had not been presented before. */
  onAdvance(component: string): void {
    this.hasAdvanced = true;
    const { incident } = this;
    if (!incident) return;
    this.incident = undefined;
    const successor = component === incident.component ? 'a new instance' : component;
    this.context.stats.recoveries++;
    this.note(`${incident.component} is replaced by ${successor}`);
    const { message } = incident.error;
    if (incident.error instanceof StallError || message === this.lastWarning) return;
    this.lastWarning = message;
    this.warn(`${message}; going on with ${successor}`);
  }

  /** Rejects, with the best candidate's reason, once there is none left. */
  async openCodec(format: MediaFormat, surface: Surface | undefined): Promise<MediaCodec> {
    const passedOver = this.componentsWhere(({ timesUs }) => timesUs.length >= MAX_FAILURES.beforeNext);
    const hopeless = this.componentsWhere(
      ({ timesUs, hadAdvanced }) => timesUs.length >= MAX_FAILURES[hadAdvanced ? 'asLastResort' : 'beforeNext'],
    );
    try {
      return await configureFirstCandidate(this.context, format, surface, passedOver);
    } catch (error) {
      if (hopeless.size === passedOver.size) throw error;
      return configureFirstCandidate(this.context, format, surface, hopeless);
    }
  }

  private componentsWhere(isOut: (record: FailureRecord) => boolean): Map<string, MediaError> {
    const out = [...this.records].filter(([, record]) => record.error.kind === 'unsupported' || isOut(record));
    return new Map(out.map(([component, { error }]) => [component, error]));
  }

  private note(text: string): void {
    this.context.environment.tracer?.({ layer: 'NuPlayer', id: RECOVERY_ID, event: 'note', text });
  }
}
