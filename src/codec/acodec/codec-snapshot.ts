import type { OMXState, Port } from '../../omx/omx-component.js';
import type { ACodecStateName } from './base-state.js';
import type { BufferHolding, BufferOwner } from './buffer-ledger.js';

/** One codec at one moment, as ACodec sees it. */
export interface CodecSnapshot {
  readonly component: string;
  readonly acodecState: ACodecStateName;
  /** The last that the component has confirmed. */
  readonly componentState: OMXState;
  readonly buffers: Readonly<Record<Port, readonly BufferHolding[]>>;
  /** Buffers with media in them, since the codec was configured. One of sound may hold several packets' worth. */
  readonly packetsIn: number;
  readonly framesOut: number;
}

/** Whether a port has buffers, and every one is with one of `owners`. */
export function allAreWith(buffers: readonly BufferHolding[], ...owners: readonly BufferOwner[]): boolean {
  return buffers.length > 0 && buffers.every(({ owner }) => owners.includes(owner));
}

/** A port's buffers by owner, in the order in which the owners first appear. */
export function groupByOwner(buffers: readonly BufferHolding[]): Map<BufferOwner, BufferHolding[]> {
  const groups = new Map<BufferOwner, BufferHolding[]>();
  for (const buffer of buffers) groups.set(buffer.owner, [...(groups.get(buffer.owner) ?? []), buffer]);
  return groups;
}
