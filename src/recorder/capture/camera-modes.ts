import type { Size } from '../../media/media-format.js';
import type { CameraMode } from './capture-platform.js';

/** What USB 2 carries of uncompressed video at two bytes a pixel. Above it, cameras lower their rate. */
const USB2_PIXEL_RATE = 12e6;
/** 29.97 will do for 30. */
const RATE_TOLERANCE = 0.95;
const MAX_ATTEMPTS = 4;

export interface ModeChoice {
  readonly mode: CameraMode;
  /** To ask the camera for. */
  readonly frameRate: number;
}

export const isFastEnough = (frameRate: number, wanted: number): boolean => frameRate >= wanted * RATE_TOLERANCE;

/**
 * The few modes that are worth trying, best first: the nearest size that reaches the rate, and uncompressed only where
 * the cable can carry it. With `sizeComesFirst`, a slow mode of the right size beats a fast one of another.
 */
export function rankModes(
  modes: readonly CameraMode[],
  size: Size,
  frameRate: number,
  sizeComesFirst: boolean,
): ModeChoice[] {
  const choices = modes.map((mode) => {
    const [lowest, highest] = mode.frameRates ?? [frameRate, frameRate];
    const rate = Math.max(lowest, Math.min(highest, frameRate));
    const overloadsCable = !mode.frameRates && mode.width * mode.height * frameRate > USB2_PIXEL_RATE;
    const slowness = isFastEnough(rate, frameRate) ? 0 : frameRate - rate;
    const distance = sizeDistance(mode, size);
    const costs = sizeComesFirst ? [distance, slowness] : [slowness, distance];
    costs.push(Number(mode.isCompressed !== overloadsCable), Math.abs(rate - frameRate));
    return { mode, frameRate: rate, costs, distance, isDoubtful: overloadsCable && !mode.isCompressed };
  });
  choices.sort((a, b) => a.costs.map((cost, index) => cost - b.costs[index]!).find((difference) => difference) ?? 0);
  const [best] = choices;
  // One doubtful mode is tried, since a faster cable would carry it; the others would only fail the same way.
  const doubtful = choices.find(({ isDoubtful }) => isDoubtful);
  return choices
    .filter((choice) => !choice.isDoubtful || choice === doubtful)
    .filter(({ distance }) => !sizeComesFirst || distance === best?.distance)
    .slice(0, MAX_ATTEMPTS)
    .map(({ mode, frameRate: rate }) => ({ mode, frameRate: rate }));
}

/** Having to enlarge counts double. */
function sizeDistance(offered: Size, wanted: Size): number {
  const along = (side: 'width' | 'height'): number => {
    const ratio = Math.log(offered[side] / wanted[side]);
    return ratio < 0 ? -2 * ratio : ratio;
  };
  return along('width') + along('height');
}
