import { MediaCodecList, servesType } from '../codec/list/media-codec-list.js';
import { printable } from '../foundation/printable.js';
import { OMXMaster } from '../omx/omx-master.js';
import type { CommonOptions } from './command.js';

export interface ListCodecsOptions extends CommonOptions {
  readonly json?: boolean;
  readonly all?: boolean;
  readonly type?: string;
}

export async function listCodecs({ json, all, type, codecsXml }: ListCodecsOptions): Promise<void> {
  const master = new OMXMaster();
  const { codecs } = await MediaCodecList.load(codecsXml);
  const rows = [];
  for (const codec of codecs) {
    if (type !== undefined && !servesType(codec, type)) continue;
    const status = await master.statusOf(codec.name);
    if (status || all)
      rows.push({ ...codec, ...(status ?? { available: false as const, reason: 'no plugin provides it' }) });
  }
  const table = [
    ['NAME', 'TYPES', 'RANK', 'RUNS ON'],
    ...rows.map((row) => [
      row.name,
      row.types.join(','),
      String(row.rank),
      row.available ? row.backend : `unavailable: ${row.reason}`,
    ]),
  ];
  // A reader that leaves early, such as `head`, is no failure.
  process.stdout
    .on('error', () => undefined)
    .write(`${json ? JSON.stringify(rows, undefined, 2) : alignColumns(table)}\n`);
}

function alignColumns(table: readonly string[][]): string {
  const width = (column: number): number => Math.max(...table.map((row) => row[column]!.length));
  return table
    .map((row) =>
      row
        .map((cell, column) => printable(cell).padEnd(width(column)))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
