import { decodeWithAcodec, decodeWithFfmpeg } from './decode.js';
import { worstError } from './float-wav.js';

/** Both sides run the same decoders, so only rounding may differ. */
const MAX_ERROR = 2 ** -14;

export async function judgeFile(path, scratch) {
  const ours = await decodeWithAcodec(path, scratch);
  const theirs = await decodeWithFfmpeg(path, scratch, ours.report);
  if (ours.code !== 0) {
    const isClean = ours.code === 1 && ours.messages.length === 1;
    return {
      verdict: isClean && theirs.hashes.length === 0 && !theirs.sound ? 'refused' : 'FAILED',
      notes: ours.messages,
    };
  }
  const notes = [];
  let ok = true;
  if (ours.hashes.length || theirs.hashes.length) {
    const same = ours.hashes.join() === theirs.hashes.join();
    ok &&= same;
    notes.push(
      same
        ? `${ours.hashes.length} frames`
        : `FRAMES ${ours.hashes.length} vs ${theirs.hashes.length} first diff ${ours.hashes.findIndex((h, i) => h !== theirs.hashes[i])} at ${theirs.hashes.indexOf(ours.hashes[0])}`,
    );
  }
  const [a, b] = [ours.sound, theirs.sound];
  if (a || b) {
    const error = a && b && a.channels === b.channels ? worstError(a, b, Math.min(a.frames, b.frames)) : NaN;
    const same = error <= MAX_ERROR && a.frames === b.frames;
    ok &&= same;
    notes.push(
      `${same ? 'sound' : 'SOUND'} ${a?.frames}x${a?.channels}@${a?.rate} vs ${b?.frames}x${b?.channels}@${b?.rate} err ${error}`,
    );
  }
  return { verdict: ok ? 'match' : 'FAILED', notes: [...notes, ...ours.messages] };
}
