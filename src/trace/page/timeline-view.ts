import type { Browser, Canvas, Pen } from './browser.js';
import { byId } from './figures.js';
import { formatDuration, formatMoment } from './format.js';
import type { Lane } from './lane.js';
import { buildLanes, shorten } from './lanes.js';
import type { Timeline } from './page-data.js';
import { drawAxis, ticksOf, xOf, type Scene } from './time-axis.js';

declare const window: Browser;

interface PlacedLane {
  readonly lane: Lane;
  readonly top: number;
  readonly group: readonly Lane[];
}

/** The timeline as it stands, and the way to move it. */
export interface View {
  scene: Scene;
  /** The width of the labels, left of the plot. */
  readonly gutter: number;
  readonly lanes: readonly PlacedLane[];
  readonly height: number;
  /** Keeps the range within the trace, and draws it with the next frame. */
  show(fromUs: number, toUs: number): void;
}

export function createView(timeline: Timeline): View {
  const minSpanUs = 50;
  const wholeUs = Math.max(minSpanUs, timeline.endUs - timeline.startUs);
  const stallsUs = timeline.groups.flatMap(({ marks }) =>
    marks.filter(({ isStall }) => isStall).map(({ atUs }) => atUs),
  );
  let height = 0;
  const lanes = buildLanes(timeline).flatMap((group) =>
    group.map((lane) => ({ lane, group, top: (height += lane.height) - lane.height })),
  );
  const hasLongLabels = lanes.some(({ lane }) => !lane.isHeading && lane.label.length > 20);
  let isDrawDue = false;
  const view: View = {
    scene: { fromUs: timeline.startUs, toUs: timeline.startUs + wholeUs, width: 1, color: () => '' },
    gutter: hasLongLabels ? 220 : 140,
    lanes,
    height,
    show(wantedFromUs, wantedToUs) {
      const spanUs = Math.min(wholeUs, Math.max(minSpanUs, wantedToUs - wantedFromUs));
      const fromUs = Math.max(timeline.startUs, Math.min(wantedFromUs, timeline.startUs + wholeUs - spanUs));
      const width = Math.max(50, Math.floor(byId('stack').getBoundingClientRect().width) - view.gutter - 16);
      view.scene = { fromUs, toUs: fromUs + spanUs, width, color: readColors() };
      if (isDrawDue) return;
      isDrawDue = true;
      window.requestAnimationFrame(() => {
        isDrawDue = false;
        drawView(view, stallsUs);
      });
    },
  };
  return view;
}

export function readColors(): Scene['color'] {
  const style = window.getComputedStyle(window.document.body);
  const colors: Record<string, string> = {};
  return (name) => (colors[name] ??= style.getPropertyValue(`--${name}`));
}

/** Empties a canvas and gives it its size. The pen's origin is the top left corner of the plot. */
export function freshPen(id: string, { gutter }: View, height: number): Pen {
  const canvas = byId(id) as Canvas;
  // Browsers refuse a canvas that is much higher than this.
  const ratio = Math.min(window.devicePixelRatio, 16_000 / height);
  canvas.style.height = `${height}px`;
  canvas.width = Math.round(canvas.getBoundingClientRect().width * ratio);
  canvas.height = Math.round(height * ratio);
  const pen = canvas.getContext('2d');
  pen.scale(ratio, ratio);
  pen.translate(gutter, 0);
  pen.font = '11px system-ui, sans-serif';
  pen.textBaseline = 'middle';
  return pen;
}

export function drawView(view: View, stallsUs: readonly number[]): void {
  const { scene, gutter, height } = view;
  const { fromUs, toUs, width, color } = scene;
  drawAxis(freshPen('axis', view, 26), scene, 26);
  freshPen('overlay', view, height);
  const pen = freshPen('lanes', view, height);
  pen.fillStyle = color('line');
  for (const { atUs } of ticksOf(scene)) pen.fillRect(Math.round(xOf(scene, atUs)), 0, 1, height);
  for (const { lane, top } of view.lanes) {
    pen.save();
    pen.translate(0, top);
    if (lane.isHeading) {
      pen.fillStyle = color('band');
      pen.fillRect(-gutter, 0, gutter + width + 20, lane.height - 4);
      pen.font = '600 12px system-ui, sans-serif';
    }
    pen.fillStyle = color(lane.isHeading ? 'text' : 'faint');
    const room = gutter - 22 + (lane.isHeading ? width : 0);
    pen.fillText(shorten(pen, lane.label, room), 16 - gutter, lane.height / 2 - (lane.isHeading ? 2 : 0));
    lane.draw?.(pen, scene);
    pen.restore();
  }
  pen.fillStyle = color('bad');
  for (const atUs of stallsUs) if (atUs >= fromUs && atUs <= toUs) pen.fillRect(xOf(scene, atUs), 0, 1.5, height);
  byId('range').textContent =
    `${formatMoment(fromUs, 3)} to ${formatMoment(toUs, 3)} (${formatDuration(toUs - fromUs)})`;
}
