import type { Browser, Element, InputEvent } from './browser.js';
import { byId, element, type Reveal } from './figures.js';
import { ownerNames } from './format.js';
import type { Timeline } from './page-data.js';
import { timeAt } from './time-axis.js';
import { createView, freshPen, type View } from './timeline-view.js';

declare const window: Browser;

export function showTimeline(timeline: Timeline, startUpEndUs: number | undefined): Reveal {
  const view = createView(timeline);
  const showAll = (): void => view.show(timeline.startUs, Infinity);
  const zoom = (factor: number) => () => zoomAt(view, view.scene.width / 2, factor);
  const move = (share: number) => () => pan(view, view.scene.width * share);
  const actions: [button: string | undefined, keys: string[], act: () => void][] = [
    ['zoom-all', ['0'], showAll],
    ['zoom-start', [], () => view.show(0, (startUpEndUs ?? 0) * 1.25)],
    ['zoom-in', ['+', '=', 'w'], zoom(0.5)],
    ['zoom-out', ['-', 's'], zoom(2)],
    [undefined, ['ArrowLeft', 'a'], move(-0.2)],
    [undefined, ['ArrowRight', 'd'], move(0.2)],
  ];
  for (const [button, , act] of actions) if (button) byId(button).addEventListener('click', act);
  window.addEventListener('keydown', ({ key, ctrlKey, metaKey, altKey }) => {
    if (!ctrlKey && !metaKey && !altKey) actions.find(([, keys]) => keys.includes(key))?.[2]();
  });
  byId('zoom-start').hidden = startUpEndUs === undefined;
  showLegend();
  followPointer(view);
  followAxisDrag(view);
  const redraw = (): void => view.show(view.scene.fromUs, view.scene.toUs);
  new window.ResizeObserver(redraw).observe(byId('stack'));
  window.matchMedia('(prefers-color-scheme: dark)').addEventListener('change', redraw);
  showAll();
  return (atUs) => {
    view.show(atUs - 5e6, atUs + 1e6);
    byId('timeline').scrollIntoView();
  };
}

export function showLegend(): void {
  const meanings = ['client, filling', 'ACodec', 'component', 'client, holding', 'Surface'];
  for (const [index, owner] of ownerNames().entries()) {
    const swatch = element('i', '');
    swatch.style.background = `var(--${owner})`;
    const entry = element('span', '', swatch, owner);
    entry.title = meanings[index]!;
    byId('legend').append(entry);
  }
}

export function zoomAt(view: View, x: number, factor: number): void {
  const { fromUs, toUs } = view.scene;
  const pivotUs = timeAt(view.scene, x);
  view.show(pivotUs - (pivotUs - fromUs) * factor, pivotUs + (toUs - pivotUs) * factor);
}

export function pan(view: View, pixels: number): void {
  view.show(timeAt(view.scene, pixels), timeAt(view.scene, view.scene.width + pixels));
}

export function plotX({ gutter }: View, target: Element, { clientX }: InputEvent): number {
  return clientX - target.getBoundingClientRect().left - gutter;
}

export function followPointer(view: View): void {
  const overlay = byId('overlay');
  let draggedFromX: number | undefined;
  overlay.addEventListener(
    'wheel',
    (event) => {
      const pixels = event.deltaMode === 0 ? 1 : 30;
      const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
      if (event.ctrlKey || event.metaKey) {
        // A pinch comes in many small steps, and a wheel in a few large ones.
        const step = Math.max(-50, Math.min(50, event.deltaY * pixels));
        zoomAt(view, plotX(view, overlay, event), Math.exp(step / 100));
      } else if (event.shiftKey || Math.abs(sideways) > Math.abs(event.deltaY)) {
        pan(view, sideways * pixels);
      } else {
        return;
      }
      byId('tip').hidden = true;
      event.preventDefault();
    },
    { passive: false },
  );
  overlay.addEventListener('dblclick', (event) => zoomAt(view, plotX(view, overlay, event), 0.25));
  overlay.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    draggedFromX = event.clientX;
    overlay.setPointerCapture(event.pointerId);
  });
  overlay.addEventListener('lostpointercapture', () => (draggedFromX = undefined));
  overlay.addEventListener('pointermove', (event) => {
    if (draggedFromX === undefined) return hover(view, event);
    pan(view, draggedFromX - event.clientX);
    draggedFromX = event.clientX;
    byId('tip').hidden = true;
  });
  overlay.addEventListener('pointerleave', () => {
    freshPen('overlay', view, view.height);
    byId('tip').hidden = true;
  });
}

export function hover(view: View, event: InputEvent): void {
  const { scene, lanes, height } = view;
  const [overlay, tip] = [byId('overlay'), byId('tip')];
  const x = plotX(view, overlay, event);
  const y = event.clientY - overlay.getBoundingClientRect().top;
  const pen = freshPen('overlay', view, height);
  const placed = x >= 0 && x < scene.width ? lanes.findLast(({ top }) => top <= y) : undefined;
  const finding = placed?.lane.find?.(scene, x, y - placed.top);
  tip.hidden = !finding;
  pen.fillStyle = scene.color('faint');
  if (placed) pen.fillRect(Math.round(x), 0, 1, height);
  if (!placed || !finding) return;

  pen.strokeStyle = scene.color('text');
  pen.lineWidth = 2;
  const syncGroup = lanes[0]!.group;
  for (const { lane, top, group } of lanes) {
    const isRelated = group === placed.group || placed.group === syncGroup;
    if (finding.timeUs === undefined || !isRelated) continue;
    pen.translate(0, top);
    lane.outline?.(pen, scene, finding.timeUs);
    pen.translate(0, -top);
  }
  tip.replaceChildren(...finding.lines.map((line) => element('div', '', line)));
  tip.style.left = '0';
  const size = tip.getBoundingClientRect();
  const beside = (pointer: number, extent: number, limit: number): string =>
    `${Math.max(0, pointer + 30 + extent < limit ? pointer + 14 : pointer - 14 - extent)}px`;
  tip.style.left = beside(event.clientX, size.width, window.innerWidth);
  tip.style.top = beside(event.clientY, size.height, window.innerHeight);
}

export function followAxisDrag(view: View): void {
  const axis = byId('axis');
  let fromX: number | undefined;
  const range = (event: InputEvent, anchorX: number): [number, number] => {
    const x = Math.max(0, Math.min(view.scene.width, plotX(view, axis, event)));
    return [Math.min(anchorX, x), Math.max(anchorX, x)];
  };
  axis.addEventListener('pointerdown', (event) => {
    fromX = Math.max(0, plotX(view, axis, event));
    axis.setPointerCapture(event.pointerId);
  });
  axis.addEventListener('pointermove', (event) => {
    if (fromX === undefined) return;
    const [left, right] = range(event, fromX);
    const pen = freshPen('overlay', view, view.height);
    pen.globalAlpha = 0.25;
    pen.fillStyle = view.scene.color('accent');
    pen.fillRect(left, 0, right - left, view.height);
  });
  axis.addEventListener('pointerup', (event) => {
    if (fromX === undefined) return;
    const [left, right] = range(event, fromX);
    if (right - left > 3) view.show(timeAt(view.scene, left), timeAt(view.scene, right));
  });
  axis.addEventListener('lostpointercapture', () => {
    fromX = undefined;
    freshPen('overlay', view, view.height);
  });
}
