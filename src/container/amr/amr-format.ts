import type { SourceReader } from '../../datasource/source-reader.js';
import { latin1 } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { CERTAIN_SCORE, type ContainerFormat } from '../media-extractor.js';
import { AMR_SYNTAXES } from './amr-syntax.js';

const MAX_MAGIC_BYTES = 9;

async function readFirstLine(reader: SourceReader): Promise<string> {
  const head = latin1(await reader.read(0, MAX_MAGIC_BYTES));
  return head.slice(0, head.indexOf('\n') + 1);
}

export const amrFormat: ContainerFormat = {
  sniff: async (reader) => (AMR_SYNTAXES.has(await readFirstLine(reader)) ? CERTAIN_SCORE : 0),
  async open(context) {
    const magic = await readFirstLine(context.reader);
    const syntax = AMR_SYNTAXES.get(magic);
    if (!syntax) throw new MediaError('malformed', 'it has no AMR header');
    const { openFramedStream } = await import('../frames/framed-extractor.js');
    return openFramedStream(context, { container: 'amr', syntax, start: magic.length });
  },
};
