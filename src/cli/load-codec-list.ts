import { MediaCodecList } from '../codec/list/media-codec-list.js';
import { printWarning } from './command.js';

/** Loads the list that --codecs-xml names, or else the user's or the built-in one, and prints its warnings. */
export function loadCodecList(path: string | undefined): MediaCodecList {
  const list = MediaCodecList.load(path);
  list.warnings.forEach(printWarning);
  return list;
}
