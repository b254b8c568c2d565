import { MediaCodecList } from '../codec/list/media-codec-list.js';
import { printable } from '../foundation/printable.js';

/** Loads the list that --codecs-xml names, or the built-in one, and prints its warnings. */
export async function loadCodecList(path: string | undefined): Promise<MediaCodecList> {
  const list = await MediaCodecList.load(path);
  for (const warning of list.warnings) process.stderr.write(`acodec: warning: ${printable(warning)}\n`);
  return list;
}
