import type { Pen } from './browser.js';
import { formatMoment } from './format.js';
import type { Lane } from './lane.js';
import type { GroupData, Mark, Timeline } from './page-data.js';
import { plotLane } from './plot-lane.js';
import { portLane, rowLane, unpackRow } from './span-lanes.js';
import { xOf } from './time-axis.js';

/** From top to bottom, group by group. */
export function buildLanes({ sync, groups, names }: Timeline): Lane[][] {
  const hasSync = sync.kinds.length > 0;
  const syncTitle = hasSync
    ? 'Sync: how long after its time each frame was shown. Drops are red, corrections of the clock purple'
    : 'Sync: no frame in this trace was timed by the clock';
  const syncLanes = [headingLane(syncTitle), ...(hasSync ? [plotLane('Lateness', sync, 110)] : []), gapLane()];
  return [syncLanes, ...groups.map((group) => groupLanes(group, names))];
}

export function groupLanes({ title, rows, marks, latency }: GroupData, names: readonly string[]): Lane[] {
  const layers = ['MediaCodec', 'ACodec', 'OMX'];
  const spans = rows.map((row) => unpackRow(row, names));
  const machines = spans
    .filter(({ kind }) => kind === 'state' || kind === 'message')
    .sort((a, b) => layers.indexOf(a.label) - layers.indexOf(b.label));
  const ports = (['input', 'output'] as const).flatMap((port) => {
    const buffers = spans.filter(({ kind }) => kind === port);
    return buffers.length > 0 ? [gapLane(), portLane(port, buffers), ...buffers.map(rowLane)] : [];
  });
  return [
    headingLane(title),
    ...(marks.length > 0 ? [markLane(marks)] : []),
    ...machines.map(rowLane),
    ...ports,
    ...(latency.kinds.length > 0 ? [gapLane(), plotLane('Latency', latency, 48)] : []),
    gapLane(),
  ];
}

export function headingLane(label: string): Lane {
  return { label, height: 28, isHeading: true };
}

export function gapLane(): Lane {
  return { label: '', height: 6 };
}

export function markLane(marks: readonly Mark[]): Lane {
  return {
    label: 'Notes',
    height: 18,
    draw(pen, scene) {
      for (const [index, { atUs, text, title, isStall }] of marks.entries()) {
        const x = xOf(scene, atUs);
        if (x < 0 || x > scene.width) continue;
        pen.fillStyle = scene.color(isStall ? 'bad' : 'accent');
        pen.fillRect(x - 1, 3, isStall ? 4 : 2, 12);
        const room = Math.min(scene.width, xOf(scene, marks[index + 1]?.atUs ?? Infinity)) - x - 12;
        pen.fillStyle = scene.color(isStall ? 'bad' : 'faint');
        if (room > 60) pen.fillText(shorten(pen, isStall ? title : text, room), x + 6, 9);
      }
    },
    find(scene, x) {
      const near = marks.filter(({ atUs }) => Math.abs(xOf(scene, atUs) - x) < 6).slice(0, 6);
      const lines = near.flatMap(({ atUs, title, text }) => [`${formatMoment(atUs, 3)}  ${title}`, text]);
      return near.length > 0 ? { lines } : undefined;
    },
  };
}

export function shorten(pen: Pen, text: string, width: number): string {
  const fullWidth = pen.measureText(text).width;
  if (fullWidth <= width) return text;
  return `${text.slice(0, Math.max(0, Math.floor((text.length * width) / fullWidth) - 2))}…`;
}
