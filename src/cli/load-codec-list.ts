import { MediaCodecList } from '../codec/list/media-codec-list.js';
import { printable } from '../foundation/printable.js';

/** Loads the list that --codecs-xml names, or else the user's or the built-in one, and prints its warnings. */
export function loadCodecList(path: string | undefined): MediaCodecList {
  const list = MediaCodecList.load(path);
  list.warnings.forEach(printWarning);
  return list;
}

/** For when no Terminal is open. */
export function printWarning(message: string): void {
  process.stderr.write(`acodec: warning: ${printable(message)}\n`);
}
