import type { Phase, StartUpFigures } from '../page/page-data.js';
import { BoundedMap } from './bounded-map.js';
import { componentOf, isCodecLayer, roleOf, type RecordOf, type TraceFacts, type TraceRecord } from './trace-record.js';

/** The first frame is looked for among this many codecs. */
export const MAX_FIRST_CODECS = 32;

const STATE_MILESTONES = ['INITIALIZING', 'INITIALIZED', 'CONFIGURED', 'STARTED', 'RELEASING'] as const;

type Milestone = (typeof STATE_MILESTONES)[number] | 'input' | 'output' | 'window';

export interface FirstCodec {
  readonly id: string;
  readonly atUs: Partial<Record<Milestone, number>>;
  isVideo: boolean;
  isEncoder: boolean;
  inputsBeforeOutput: number;
}

/** Follows the way to the first frame: or to the first sound, or to the first packet of a recording. */
export class StartUp {
  private readonly codecs = new BoundedMap<string, FirstCodec>(MAX_FIRST_CODECS);
  private openingAtUs: number | undefined;
  private shownAtUs: number | undefined;
  /** The first item that gave any output has ended. */
  private isOver = false;

  add(record: TraceRecord): void {
    if (this.isOver) return;
    if (record.event === 'frame' && record.outcome === 'shown') this.shownAtUs ??= record.atUs;
    if (record.event === 'state' && !isCodecLayer(record.layer)) {
      this.openingAtUs ??= record.atUs;
      this.isOver = record.to === 'End' && [...this.codecs.values()].some(({ atUs }) => atUs.output !== undefined);
    }
    const codec = isCodecLayer(record.layer) && record.event !== 'message' ? this.codecOf(record.id) : undefined;
    if (!codec) return;
    if (record.event === 'buffer') return addHandOver(codec, record);
    const role = roleOf(record);
    if (role) [codec.isVideo, codec.isEncoder] = [role.isVideo, role.isEncoder];
    if (record.event === 'state' && record.layer === 'MediaCodec') {
      const milestone = STATE_MILESTONES.find((state) => state === record.to);
      if (milestone) codec.atUs[milestone] ??= record.atUs;
    }
  }

  /** The codec that the user was waiting for. Cover art is decoded but never reaches the Surface, so sound outranks it. */
  get lead(): FirstCodec | undefined {
    const all = [...this.codecs.values()];
    const hasOutput = ({ atUs }: FirstCodec): boolean => atUs.output !== undefined;
    return (
      all.find(({ atUs }) => atUs.window !== undefined) ??
      all.find((codec) => codec.isVideo && codec.isEncoder && hasOutput(codec)) ??
      all.findLast((codec) => codec.isVideo && codec.atUs.STARTED !== undefined && !hasOutput(codec)) ??
      all.find((codec) => !codec.isVideo && hasOutput(codec)) ??
      all.find(hasOutput) ??
      all.at(-1)
    );
  }

  /** Undefined if the trace does not hold the start of a play or a recording. */
  figures({ startUs, endUs, processUs }: TraceFacts): StartUpFigures | undefined {
    const { lead } = this;
    if (!lead || this.openingAtUs === undefined || startUs > 0) return undefined;
    const steps = this.steps(lead, processUs !== undefined);
    const phases: Phase[] = processUs === undefined ? [] : [{ name: 'Node, loading, options', durationUs: processUs }];
    let reachedUs = 0;
    let isReached = true;
    for (const [name, atUs] of steps) {
      isReached = atUs !== undefined;
      const untilUs = Math.max(reachedUs, atUs ?? lead.atUs.RELEASING ?? endUs);
      phases.push({ name: isReached ? name : `${name}: never finished`, durationUs: untilUs - reachedUs });
      reachedUs = untilUs;
      if (!isReached) break;
    }
    const isPicture = lead.isVideo || lead.atUs.window !== undefined;
    return {
      goal: lead.isEncoder ? 'first packet' : isPicture ? 'first frame' : 'first decoded sound',
      component: componentOf(lead.id),
      isReached,
      since: processUs === undefined ? 'the trace began' : 'the process began',
      totalUs: reachedUs + (processUs ?? 0),
      atUs: reachedUs,
      phases,
    };
  }

  /** Each with the time at which it ended. */
  private steps(lead: FirstCodec, tracesFrames: boolean): (readonly [string, number | undefined])[] {
    const { atUs, isEncoder, inputsBeforeOutput } = lead;
    const givenUp = [...this.codecs.values()].find((other) => gaveWay(other, lead));
    const inputs = `${inputsBeforeOutput} ${isEncoder ? 'buffer' : 'packet'}${inputsBeforeOutput === 1 ? '' : 's'} in`;
    const isDrawn = atUs.window !== undefined;
    return [
      ['Opening the outputs', this.openingAtUs],
      [isEncoder ? 'Opening the devices' : 'Opening the input', (givenUp ?? lead).atUs.INITIALIZING],
      ...(givenUp ? [['Components that gave way', atUs.INITIALIZING] as const] : []),
      ['Allocating the component', atUs.INITIALIZED],
      ['Configuring', atUs.CONFIGURED],
      ['Starting', atUs.STARTED],
      [isEncoder ? 'Waiting for the capture' : 'Reading the first packet', atUs.input],
      [`${isEncoder ? 'Encoding' : 'Decoding'} (${inputs})`, atUs.output],
      ...(isDrawn ? [['On the way to the Surface', atUs.window] as const] : []),
      ...(isDrawn && tracesFrames ? [['Drawing', this.shownAtUs] as const] : []),
    ];
  }

  private codecOf(id: string): FirstCodec | undefined {
    return this.codecs.obtain(id, () => ({ id, atUs: {}, isVideo: false, isEncoder: false, inputsBeforeOutput: 0 }));
  }
}

/** One that is refused goes before the next is made. One that fails while running may linger a little beside it. */
function gaveWay(codec: FirstCodec, next: FirstCodec): boolean {
  const { INITIALIZING: madeAtUs = Infinity, RELEASING: releasedAtUs = Infinity } = codec.atUs;
  const { INITIALIZING: nextMadeAtUs = 0, output: nextOutputAtUs = 0 } = next.atUs;
  const isSameKind = codec.isVideo === next.isVideo;
  return madeAtUs < nextMadeAtUs && releasedAtUs <= Math.max(nextMadeAtUs, isSameKind ? nextOutputAtUs : 0);
}

function addHandOver(codec: FirstCodec, { port, to, atUs, timeUs }: RecordOf<'buffer'>): void {
  if (timeUs === undefined) return;
  if (port === 'input' && to === 'COMPONENT' && codec.atUs.output === undefined) {
    codec.atUs.input ??= atUs;
    codec.inputsBeforeOutput++;
  }
  if (to === 'DOWNSTREAM') codec.atUs.output ??= atUs;
  if (to === 'NATIVE_WINDOW') codec.atUs.window ??= atUs;
}
