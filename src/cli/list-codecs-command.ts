import { servingComponent } from '../codec/list/android-names.js';
import { capabilitiesFor, servesType, type MediaCodecInfo } from '../codec/list/media-codec-list.js';
import { codecTable, listNotes, type CodecRow } from './codec-table.js';
import { printResult, printWarning, type CommonOptions } from './command.js';
import { loadCodecList } from './load-codec-list.js';
import { printJson } from './print-json.js';
import { suggestion } from './suggest.js';

export interface ListCodecsOptions extends CommonOptions {
  readonly json?: boolean;
  readonly all?: boolean;
  readonly type?: string;
}

export async function listCodecs({ json, all, type, codecsXml }: ListCodecsOptions): Promise<void> {
  const list = loadCodecList(codecsXml);
  const master = list.createMaster(printWarning);
  const isAsked = (codec: MediaCodecInfo): boolean => type === undefined || servesType(codec, type);
  const rows: CodecRow[] = [];
  for (const codec of list.codecs.filter(isAsked)) {
    const { component, status } = await servingComponent(master, codec.name);
    if (status) rows.push({ codec, component, kind: master.kindOf(component), status });
    else if (all) rows.push({ codec, status: { available: false, reason: 'no plugin provides it' } });
  }
  if (type !== undefined && !list.codecs.some(isAsked)) warnOfMisspelling(type, list.codecs);
  if (json) return printJson(rows.map(toJson));
  const notes = all ? listNotes(list.disabled.filter(isAsked), list.settings) : [];
  printResult([...codecTable(rows), ...notes].join('\n'));
}

function warnOfMisspelling(type: string, codecs: readonly MediaCodecInfo[]): void {
  const knownTypes = codecs.flatMap(({ types }) => types);
  const hint = suggestion(type, knownTypes);
  if (hint) printWarning(`no component is listed for ${type}${hint}`);
}

function toJson({ codec, component, kind, status }: CodecRow): object {
  const { name, encoder, types, rank, aliases, quirks, attributes } = codec;
  return {
    name,
    encoder,
    types,
    rank,
    ...status,
    kind: kind ?? null,
    component: component ?? null,
    module: codec.modulePath,
    aliases,
    quirks,
    attributes,
    details: Object.fromEntries(types.map((type) => [type, capabilitiesFor(codec, type).details])),
  };
}
