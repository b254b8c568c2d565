import type { PacketTimer } from './packet-timer.js';

/** One of the first blocks of an audio track, in audio frames. */
interface OpeningBlock {
  readonly statedFrame: number;
  readonly phaseFrames: number;
  /** Of each of its packets. */
  readonly durations: readonly number[];
}

/** How a track's packets lie against its block times. */
export interface PacketLayout {
  /** Where the first decoded sound starts. */
  readonly soundFrame: number;
  /** Undefined if packets may start anywhere. */
  readonly grid: { readonly originFrame: number; readonly stepFrames: number } | undefined;
  /** Older muxers time a Vorbis packet by where its sound ends. That shows once the block size changes. */
  readonly statesEnds: boolean;
}

export function findPacketLayout(
  blocks: readonly OpeningBlock[],
  timer: PacketTimer,
  toleranceFrames: number,
): PacketLayout | undefined {
  const [first, second] = blocks;
  if (!first) return undefined;
  const firstFrames = first.durations[0] ?? 0;
  if (timer.primingFrames === undefined) {
    const isSteady = (second?.durations[0] ?? firstFrames) === firstFrames;
    const stepFrames = timer.gridFrames ?? (isSteady ? firstFrames : 0);
    const grid = stepFrames > 0 ? { originFrame: first.statedFrame, stepFrames } : undefined;
    return { soundFrame: first.statedFrame, grid, statesEnds: false };
  }

  const sum = (frames: readonly number[]): number => frames.reduce((total, each) => total + each, 0);
  const misfits = (lengthOf: (block: OpeningBlock, next: OpeningBlock) => number): number =>
    blocks.slice(2).filter((next, index) => {
      const block = blocks[index + 1]!;
      return Math.abs(next.statedFrame - block.statedFrame - lengthOf(block, next)) > toleranceFrames;
    }).length;
  const statesEnds = misfits((_, next) => sum(next.durations)) < misfits((block) => sum(block.durations));
  if (!second) return { soundFrame: first.statedFrame + firstFrames, grid: undefined, statesEnds };
  // Muxers disagree on how long the first packet lasts, since it gives no sound; so the second block is the reference.
  const secondFrame = statesEnds ? first.statedFrame : second.statedFrame;
  const grid = { originFrame: secondFrame - second.phaseFrames, stepFrames: timer.gridFrames ?? 1 };
  return { soundFrame: secondFrame - sum(first.durations.slice(1)), grid, statesEnds };
}
