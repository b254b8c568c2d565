import { latin1 } from '../../foundation/byte-reader.js';
import { CERTAIN_SCORE, type ContainerFormat } from '../media-extractor.js';

export const wavFormat: ContainerFormat = {
  sniff: async (reader) =>
    /^(RIFF|RIFX|RF64|BW64).{4}WAVE/s.test(latin1(await reader.read(0, 12))) ? CERTAIN_SCORE : 0,
  open: async (context) => (await import('./open-wav.js')).openWav(context),
};
