import type { Capabilities } from '../codec/list/capabilities.js';
import { capabilitiesFor, type DisabledCodec, type MediaCodecInfo } from '../codec/list/media-codec-list.js';
import { printable } from '../foundation/printable.js';
import type { ComponentStatus } from '../omx/omx-plugin.js';
import { wrapWords } from './wrap-words.js';

const LINE_COLUMNS = 100;
/** A longer cell pushes the rest of its own row along, not that of every row. */
const MAX_CELL_COLUMNS = 40;
const INDENT = '    ';

/** `component` and `kind` are absent where no plugin provides the codec. */
export interface CodecRow {
  readonly codec: MediaCodecInfo;
  readonly component?: string;
  readonly kind?: string;
  readonly status: ComponentStatus;
}

/** A line of the table, and the indented notes under it, each a list of phrases that are kept whole. */
interface Entry {
  readonly cells: readonly string[];
  readonly notes: readonly (readonly string[])[];
}

/** The decoders and then the encoders, each in order of choice. */
export function codecTable(rows: readonly CodecRow[]): string[] {
  const heading = (title: string): Entry => ({ cells: [title, 'TYPE', 'KIND', 'RANK', 'RUNS ON'], notes: [] });
  const decoders = rows.filter(({ codec }) => !codec.encoder).flatMap(entriesOf);
  const encoders = rows.filter(({ codec }) => codec.encoder).flatMap(entriesOf);
  const entries = [heading('DECODER'), ...decoders];
  if (encoders.length === 0) return layOut(entries);
  return layOut([...entries, { cells: [], notes: [] }, heading('ENCODER'), ...encoders]);
}

/** What the list holds besides the codecs that can be chosen. */
export function listNotes(disabled: readonly DisabledCodec[], settings: ReadonlyMap<string, string>): string[] {
  const section = (title: string, lines: string[]): string[] => (lines.length > 0 ? ['', title, ...lines] : []);
  return [
    ...section(
      'NEVER CHOSEN',
      disabled.map(({ name, reason }) => printable(`${name} ${reason}`)),
    ),
    ...section(
      'SETTINGS',
      [...settings].map(([key, value]) => printable(`${key} = ${value}`)),
    ),
  ];
}

/** One entry for each type. */
function entriesOf({ codec, component, kind, status }: CodecRow): Entry[] {
  const [firstType = '', ...otherTypes] = codec.types;
  const limitsOf = (type: string): string[] => commaSeparated(describeCapabilities(capabilitiesFor(codec, type)));
  const names = [
    ...(component === undefined || component === codec.name ? [] : [`runs as ${component}`]),
    ...(codec.modulePath === undefined || !status.available ? [] : [`from ${codec.modulePath}`]),
    ...codec.aliases.map((alias) => `also named ${alias}`),
  ];
  // The commonest reason fits in the row, so that a device's list does not repeat it under each of its codecs.
  const runsOn = status.available ? status.backend : component === undefined ? 'no plugin' : 'unavailable';
  const reason = status.available || component === undefined ? [] : status.reason.split(' ');
  return [
    {
      cells: [codec.name, firstType, kind ?? '-', String(codec.rank), runsOn],
      notes: [reason, commaSeparated(names), limitsOf(firstType)],
    },
    ...otherTypes.map((type) => ({ cells: ['', type], notes: [limitsOf(type)] })),
  ];
}

function describeCapabilities({ limits, features }: Capabilities): string[] {
  return [
    ...limits.map(({ name, text }) => `${name} ${text}`),
    ...features.filter(({ required }) => required).map(({ name }) => `only for ${name}`),
  ];
}

function commaSeparated(phrases: readonly string[]): string[] {
  return phrases.map((phrase, index) => (index < phrases.length - 1 ? `${phrase},` : phrase));
}

function layOut(entries: readonly Entry[]): string[] {
  const widths: number[] = [];
  for (const { cells } of entries) {
    cells.forEach(({ length }, column) => {
      widths[column] = Math.min(MAX_CELL_COLUMNS, Math.max(widths[column] ?? 0, length));
    });
  }
  return entries
    .flatMap(({ cells, notes }) => [
      cells.map((cell, column) => cell.padEnd(widths[column]!)).join('  '),
      ...notes.flatMap((phrases) => wrapWords(phrases, LINE_COLUMNS - INDENT.length)).map((line) => INDENT + line),
    ])
    .map((line) => printable(line).trimEnd());
}
