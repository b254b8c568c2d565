import { servingComponent } from '../codec/list/android-names.js';
import { capabilitiesFor, servesType, type MediaCodecInfo } from '../codec/list/media-codec-list.js';
import { codecTable, listNotes, type CodecRow } from './codec-table.js';
import { printResult, type CommonOptions } from './command.js';
import { loadCodecList, printWarning } from './load-codec-list.js';
import { suggestion } from './suggest.js';

export interface ListCodecsOptions extends CommonOptions {
  readonly json?: boolean;
  readonly all?: boolean;
  readonly type?: string;
}

export async function listCodecs({ json, all, type, codecsXml }: ListCodecsOptions): Promise<void> {
  const list = await loadCodecList(codecsXml);
  const master = list.createMaster(printWarning);
  const isAsked = (codec: MediaCodecInfo): boolean => type === undefined || servesType(codec, type);
  const rows: CodecRow[] = [];
  for (const codec of list.codecs.filter(isAsked)) {
    const { component, status } = await servingComponent(master, codec.name);
    if (status) rows.push({ codec, component, kind: master.kindOf(component), status });
    else if (all) rows.push({ codec, status: { available: false, reason: 'no plugin provides it' } });
  }
  const hint =
    type !== undefined &&
    !list.codecs.some(isAsked) &&
    suggestion(
      type,
      list.codecs.flatMap(({ types }) => types),
    );
  if (hint) printWarning(`no component is listed for ${type}${hint}`);
  const lines = json
    ? [JSON.stringify(rows.map(toJson), undefined, 2)]
    : [...codecTable(rows), ...(all ? listNotes(list.disabled.filter(isAsked), list.settings) : [])];
  printResult(lines.join('\n'));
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
