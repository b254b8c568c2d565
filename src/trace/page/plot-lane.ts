import { formatDuration, formatMediaTime, formatMoment } from './format.js';
import type { Lane } from './lane.js';
import type { PointKind, Points } from './page-data.js';
import { firstAfter, roundStep, timeAt, xOf, type Scene } from './time-axis.js';

/** Points over time, on a scale that fits those on show. */
export function plotLane(label: string, { stepsUs, valuesUs, timesUs, kinds }: Points, height: number): Lane {
  const margin = 7;
  const styles: Record<PointKind, readonly [color: string, heading: string, measure: string]> = {
    output: ['accent', 'Output', 'after its input went in'],
    shown: ['accent', 'Frame shown', 'after its time'],
    clock: ['NATIVE_WINDOW', 'Clock corrected', 'forward'],
    skipped: ['bad', 'Frame passed over by the Surface', 'after its time'],
    late: ['bad', 'Frame dropped as too late', 'after its time'],
  };
  let sumUs = 0;
  const atUs = Float64Array.from(stepsUs, (stepUs) => (sumUs += stepUs));
  const within = (fromUs: number, toUs: number): [number, number] => [
    firstAfter(atUs, fromUs - 1),
    firstAfter(atUs, toUs),
  ];
  let [lowUs, highUs] = [0, 1];
  const yOf = (valueUs: number): number => margin + ((highUs - valueUs) / (highUs - lowUs)) * (height - 2 * margin);

  const fitScale = (first: number, end: number): void => {
    [lowUs, highUs] = [0, 1000];
    for (let index = first; index < end; index++) {
      lowUs = Math.min(lowUs, valuesUs[index]!);
      highUs = Math.max(highUs, valuesUs[index]!);
    }
    const stepUs = roundStep((highUs - lowUs) / 10);
    highUs = Math.ceil(highUs / stepUs) * stepUs;
    if (-lowUs > stepUs / 2) lowUs = Math.floor(lowUs / stepUs) * stepUs;
  };

  return {
    label,
    height,
    draw(pen, scene) {
      const [first, end] = within(scene.fromUs, scene.toUs);
      fitScale(first, end);
      pen.textAlign = 'right';
      const clearOfZero = [highUs, lowUs].filter((valueUs) => Math.abs(yOf(valueUs) - yOf(0)) > 12);
      for (const valueUs of [0, ...clearOfZero]) {
        pen.fillStyle = scene.color('line');
        pen.fillRect(0, Math.round(yOf(valueUs)), scene.width, 1);
        pen.fillStyle = scene.color('faint');
        pen.fillText(valueUs === 0 ? '0' : formatDuration(valueUs), -8, yOf(valueUs));
      }
      pen.textAlign = 'left';
      const size = end - first > scene.width / 2 ? 2 : 4;
      // Drops come last, so that no crowd of other points hides one.
      for (const [kind, [color]] of Object.entries(styles)) {
        const side = color === 'accent' ? size : size + 1;
        const isPainted = new Uint8Array((scene.width + 1) * height);
        pen.fillStyle = scene.color(color);
        for (let index = first; index < end; index++) {
          if (kinds[index] !== kind) continue;
          const x = Math.round(xOf(scene, atUs[index]!));
          const y = Math.round(yOf(valuesUs[index]!));
          if (!isPainted[x * height + y]) pen.fillRect(x - side / 2, y - side / 2, side, side);
          isPainted[x * height + y] = 1;
        }
      }
    },
    find(scene: Scene, x, y) {
      const [first, end] = within(timeAt(scene, x - 12), timeAt(scene, x + 12));
      let [nearest, least] = [-1, Infinity];
      for (let index = first; index < end; index++) {
        const distance = Math.hypot(xOf(scene, atUs[index]!) - x, yOf(valuesUs[index]!) - y);
        if (distance < least) [nearest, least] = [index, distance];
      }
      if (nearest < 0) return undefined;
      const [, heading, measure] = styles[kinds[nearest]!];
      const timeUs = timesUs[nearest]!;
      const lines = [
        `${heading}: ${formatMediaTime(timeUs)}`,
        `${formatDuration(valuesUs[nearest]!)} ${measure}`,
        `at ${formatMoment(atUs[nearest]!, 4)}`,
      ];
      return { lines, timeUs };
    },
    outline(pen, scene, timeUs) {
      const [first, end] = within(scene.fromUs, scene.toUs);
      for (let index = first; index < end; index++)
        if (timesUs[index] === timeUs) pen.strokeRect(xOf(scene, atUs[index]!) - 4, yOf(valuesUs[index]!) - 4, 8, 8);
    },
  };
}
