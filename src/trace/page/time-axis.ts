import type { Pen } from './browser.js';
import { formatMoment } from './format.js';

/** The stretch of time on show, and what it is drawn with. Positions count from the left edge of the plot. */
export interface Scene {
  readonly fromUs: number;
  readonly toUs: number;
  /** In whole CSS pixels. */
  readonly width: number;
  /** Gives a custom property of the style sheet. */
  readonly color: (name: string) => string;
}

export function xOf({ fromUs, toUs, width }: Scene, atUs: number): number {
  return ((atUs - fromUs) / (toUs - fromUs)) * width;
}

export function timeAt({ fromUs, toUs, width }: Scene, x: number): number {
  return fromUs + (x / width) * (toUs - fromUs);
}

/** The index of the first of the ascending `times` that is later than `atUs`. */
export function firstAfter(times: ArrayLike<number>, atUs: number): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle]! > atUs) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The least of 1, 2 and 5 times a power of ten that is at least `value`. */
export function roundStep(value: number): number {
  const unit = 10 ** Math.floor(Math.log10(value));
  return unit * ([1, 2, 5].find((factor) => factor * unit >= value) ?? 10);
}

export function ticksOf({ fromUs, toUs, width }: Scene): { atUs: number; label: string }[] {
  const leastUs = Math.max(1, ((toUs - fromUs) * 110) / width);
  const stepUs = leastUs > 30e6 ? roundStep(Math.max(1, leastUs / 60e6)) * 60e6 : roundStep(leastUs);
  const decimals = Math.max(0, 6 - Math.floor(Math.log10(stepUs) + 1e-9));
  const first = Math.ceil(fromUs / stepUs);
  return Array.from({ length: Math.floor(toUs / stepUs) - first + 1 }, (_, index) => {
    const atUs = (first + index) * stepUs;
    return { atUs, label: formatMoment(atUs, decimals) };
  });
}

export function drawAxis(pen: Pen, scene: Scene, height: number): void {
  pen.fillStyle = scene.color('faint');
  for (const { atUs, label } of ticksOf(scene)) {
    const x = Math.round(xOf(scene, atUs));
    pen.fillRect(x, height - 8, 1, 8);
    if (x + pen.measureText(label).width < scene.width) pen.fillText(label, x + 4, height - 11);
  }
}
