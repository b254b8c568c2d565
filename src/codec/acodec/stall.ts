import { MediaError } from '../../foundation/errors.js';
import { US_PER_SECOND } from '../../foundation/time.js';
import { PORTS } from '../../omx/omx-component.js';
import type { BufferHolding, BufferOwner } from './buffer-ledger.js';
import { groupByOwner, type CodecSnapshot } from './codec-snapshot.js';

export type StallCause =
  | 'starved-source'
  | 'component-holds-inputs'
  /** It gives nothing, though it has been given the end of the stream, or its process is stopped. */
  | 'component-silent'
  | 'component-ignores-command'
  | 'client-holds-outputs'
  | 'stuck-sink';

export interface Stall {
  readonly cause: StallCause;
  /** The whole diagnosis, on one line. */
  readonly text: string;
}

/** What a codec fails with when its component has stalled. The message names the component. */
export class StallError extends MediaError {
  constructor(readonly stall: Stall) {
    super('codec', stall.text);
  }
}

/** How long nothing must move before it is a stall. */
export const PATIENCE_US = {
  component: 2 * US_PER_SECOND,
  /** One that has kept every packet it was ever given shows no sign of having begun. */
  firstPacket: US_PER_SECOND,
  /** Configuring or freeing may involve a driver. */
  setup: 10 * US_PER_SECOND,
  client: 10 * US_PER_SECOND,
  source: 15 * US_PER_SECOND,
} as const;

const OWNER_NAMES: Readonly<Record<BufferOwner, string>> = {
  US: 'ACodec',
  COMPONENT: 'component',
  UPSTREAM: 'client',
  DOWNSTREAM: 'client',
  NATIVE_WINDOW: 'Surface',
};

/** `finding` is the likely cause in words, and the snapshot the evidence for it. */
export function diagnose(cause: StallCause, finding: string, codec: CodecSnapshot): Stall {
  const { component, acodecState, buffers, packetsIn, framesOut } = codec;
  const evidence = [
    `${packetsIn} packets in, ${framesOut} frames out`,
    ...PORTS.map((port) => `${port} buffers: ${describePort(buffers[port])}`),
  ].join('; ');
  const text = blamesComponent(cause)
    ? `${component} stalled in ${acodecState}: ${finding} (${evidence})`
    : `${finding} (${component} in ${acodecState}: ${evidence})`;
  return { cause, text };
}

export function blamesComponent(cause: StallCause): boolean {
  return cause.startsWith('component-');
}

export function secondsText(durationUs: number): string {
  return (durationUs / US_PER_SECOND).toFixed(1);
}

function describePort(buffers: readonly BufferHolding[]): string {
  const groups = [...groupByOwner(buffers)].map(([owner, held]) => {
    const timesUs = held.map(({ heldUs }) => heldUs);
    const span = new Set([Math.min(...timesUs), Math.max(...timesUs)].map(secondsText));
    return `${idsText(held)} with the ${OWNER_NAMES[owner]} for ${[...span].join(' to ')} s`;
  });
  return groups.join(', ') || 'none';
}

/** Such as `#0-2 #5`. */
function idsText(buffers: readonly BufferHolding[]): string {
  const ids = new Set(buffers.map(({ id }) => id));
  const runs = [...ids].filter((id) => !ids.has(id - 1));
  return runs
    .map((first) => {
      let last = first;
      while (ids.has(last + 1)) last++;
      return last === first ? `#${first}` : `#${first}-${last}`;
    })
    .join(' ');
}
