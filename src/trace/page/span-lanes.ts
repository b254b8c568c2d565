import type { Pen } from './browser.js';
import { formatDuration, formatMediaTime, formatMoment, ownerNames } from './format.js';
import type { Finding, Lane } from './lane.js';
import type { RowData } from './page-data.js';
import { firstAfter, timeAt, xOf, type Scene } from './time-axis.js';

/** A row, ready to be searched by time. */
export interface Spans extends RowData {
  readonly startsUs: Float64Array;
  readonly endsUs: Float64Array;
  /** The colours that the row uses, and for each span an index into them. */
  readonly palette: readonly string[];
  readonly colors: Uint8Array;
  readonly nameAt: (index: number) => string;
  /** The latest answer of `sharesOf`, which a buffer's own lane and its port's both need. */
  measured?: { readonly scene: Scene; readonly shares: Float32Array };
}

export function unpackRow(row: RowData, names: readonly string[]): Spans {
  const { kind, gapsUs, durationsUs } = row;
  const isPort = kind === 'input' || kind === 'output';
  const palette = isPort ? ownerNames() : kind === 'state' ? ['resting', 'running', 'passing', 'failed'] : ['UPSTREAM'];
  const colorOfName = names.map((name) => Math.max(0, palette.indexOf(isPort ? name : stateColor(name))));
  const [startsUs, endsUs] = [new Float64Array(gapsUs.length), new Float64Array(gapsUs.length)];
  const colors = new Uint8Array(gapsUs.length);
  for (let index = 0, atUs = 0; index < gapsUs.length; index++) {
    startsUs[index] = atUs += gapsUs[index]!;
    endsUs[index] = atUs += durationsUs[index]!;
    colors[index] = colorOfName[row.names[index]!]!;
  }
  return { ...row, startsUs, endsUs, palette, colors, nameAt: (index) => names[row.names[index]!]! };
}

export function stateColor(state: string): string {
  if (/^(Executing|Started|Recording)$/i.test(state)) return 'running';
  if (state === 'Error') return 'failed';
  return /ing$|ING$|To[A-Z]|Changed$/.test(state) ? 'passing' : 'resting';
}

/** The first span on show, and the one after the last. */
export function visibleSpans({ startsUs, endsUs }: Spans, { fromUs, toUs }: Scene): [number, number] {
  return [firstAfter(endsUs, fromUs), firstAfter(startsUs, toUs)];
}

/** For each column of pixels and each colour, the share of the column's time that has it. */
export function sharesOf(row: Spans, scene: Scene): Float32Array {
  if (row.measured?.scene === scene) return row.measured.shares;
  const { startsUs, endsUs, colors, palette } = row;
  const { fromUs, toUs, width } = scene;
  const scale = width / (toUs - fromUs);
  const shares = new Float32Array(width * palette.length);
  const [first, end] = visibleSpans(row, scene);
  for (let index = first; index < end; index++) {
    const left = Math.max(0, (startsUs[index]! - fromUs) * scale);
    const right = Math.min(width, (endsUs[index]! - fromUs) * scale);
    for (let x = Math.floor(left); x < right; x++)
      shares[x * palette.length + colors[index]!]! += Math.min(right, x + 1) - Math.max(left, x);
  }
  row.measured = { scene, shares };
  return shares;
}

/** Piles the shares of each column up from `bottom`, a share of 1 being `unit` high. */
export function drawShares(
  pen: Pen,
  scene: Scene,
  palette: readonly string[],
  shares: Float32Array,
  bottom: number,
  unit: number,
): void {
  const piled = new Float32Array(scene.width);
  for (const [color, name] of palette.entries()) {
    pen.fillStyle = scene.color(name);
    for (let x = 0; x < scene.width; x++) {
      const height = shares[x * palette.length + color]! * unit;
      if (height > 0) pen.fillRect(x, bottom - (piled[x]! += height), 1, height);
    }
  }
}

/** How many of a port's buffers each owner has. */
export function portLane(port: 'input' | 'output', buffers: readonly Spans[]): Lane {
  const owners = ownerNames();
  const height = 28;
  let counts = new Float32Array();
  return {
    label: `${port === 'input' ? 'Input' : 'Output'} port`,
    height,
    draw(pen, scene) {
      counts = new Float32Array(scene.width * owners.length);
      for (const row of buffers) sharesOf(row, scene).forEach((share, index) => (counts[index]! += share));
      drawShares(pen, scene, owners, counts, height - 4, (height - 4) / buffers.length);
    },
    find(_, x) {
      const held = owners.flatMap((owner, index) => {
        const count = Number(counts[Math.floor(x) * owners.length + index]?.toFixed(1));
        return count > 0 ? `${count} ${owner}` : [];
      });
      return held.length > 0 ? { lines: [`Buffers of the ${port} port`, ...held] } : undefined;
    },
  };
}

/** One state machine, buffer or looper. Where its spans are too many to tell apart, each column shows their shares. */
export function rowLane(row: Spans): Lane {
  const { kind, startsUs, endsUs, detailsUs, palette } = row;
  const isPort = kind === 'input' || kind === 'output';
  const height = isPort ? 13 : 19;
  const boxOf = (scene: Scene, index: number): [left: number, width: number] => {
    const left = Math.max(0, xOf(scene, startsUs[index]!));
    return [left, Math.min(scene.width, xOf(scene, endsUs[index]!)) - left];
  };
  const captionOf = (index: number): string => {
    const timeUs = detailsUs[index] ?? null;
    return !isPort ? row.nameAt(index) : timeUs === null ? '' : (timeUs / 1e6).toFixed(3);
  };
  return {
    label: row.label.replace(/ OMX\./, ' '),
    height,
    draw(pen, scene) {
      const [first, end] = visibleSpans(row, scene);
      if (end - first > scene.width)
        return drawShares(pen, scene, palette, sharesOf(row, scene), height - 1, height - 1);
      if (isPort) pen.font = '10px system-ui, sans-serif';
      for (let index = first; index < end; index++) {
        const [left, width] = boxOf(scene, index);
        pen.fillStyle = scene.color(palette[row.colors[index]!]!);
        pen.fillRect(left, 0, width > 6 ? width - 1 : width, height - 1);
        const caption = width > 24 ? captionOf(index) : '';
        if (!caption || pen.measureText(caption).width > width - 6) continue;
        pen.fillStyle = scene.color(kind === 'state' ? 'text' : 'ink');
        pen.fillText(caption, left + 4, height / 2);
      }
      if (isPort && end - first > scene.width / 3) return;
      // Where there is room, a brief span gets a whole pixel. ACodec only passes buffers on, so its turns are left out.
      for (let index = first; index < end; index++) {
        const [left, width] = boxOf(scene, index);
        const color = palette[row.colors[index]!]!;
        pen.fillStyle = scene.color(color);
        if (width < 1 && color !== 'US') pen.fillRect(left - 1, 0, 1.5, height - 1);
      }
    },
    find(scene, x) {
      const index = firstAfter(endsUs, timeAt(scene, x - (kind === 'message' ? 2 : 0)));
      return index < endsUs.length && xOf(scene, startsUs[index]!) <= x + 2 ? describeSpan(row, index) : undefined;
    },
    outline(pen, scene, timeUs) {
      const [first, end] = visibleSpans(row, scene);
      if (!isPort || end - first > scene.width) return;
      for (let index = first; index < end; index++) {
        const [left, width] = boxOf(scene, index);
        if (detailsUs[index] === timeUs) pen.strokeRect(left, 0, width, height - 1);
      }
    },
  };
}

export function describeSpan(row: Spans, index: number): Finding {
  const name = row.nameAt(index);
  const detailUs = row.detailsUs[index] ?? undefined;
  const when = `for ${formatDuration(row.durationsUs[index]!)}, from ${formatMoment(row.startsUs[index]!, 4)}`;
  if (row.kind === 'state') return { lines: [`${row.label}: ${name}`, when] };
  if (row.kind === 'message')
    return { lines: [`${row.label}: ${name}`, when, `after waiting ${formatDuration(detailUs ?? 0)}`] };
  const content = detailUs === undefined ? 'handed over empty' : `with the data of ${formatMediaTime(detailUs)}`;
  return { lines: [`${row.kind} buffer ${row.buffers[index]!}: ${name}`, when, content], timeUs: detailUs };
}
