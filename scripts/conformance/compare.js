import { basename } from 'node:path';
import { chosenIndex, decodeWithAcodec, decodeWithFfmpeg, decodeWithSoftH264, soundWithFfmpeg } from './decode.js';
import { skipping, worstError } from './float-wav.js';
import { KNOWN_DIFFERENCES } from './known-differences.js';
import { hasFlacMd5Of, referenceBeside, statedLengths, storedPcm } from './references.js';
import { faultBeyondNoise } from './substituted-noise.js';

/** ISO's bound for a full-accuracy MPEG audio decoder. It also covers a reference that is rounded to 16 bits. */
const MAX_ERROR = 2 ** -14;
/** An edit's length is rounded to the movie's timescale, which may be 600 a second. */
const STATED_LENGTH_SLACK_SECONDS = 0.002;
/** A longer film is decoded only once, to keep the run short. */
const MAX_SOFT_PICTURES = 2000;
const AAC = 'audio/mp4a-latm';
/** Best first. A file gets the worst of its tracks'. */
export const VERDICTS = ['match', 'differs', 'refused', 'FAILED'];

export async function judgeFile(path, scratch) {
  const ours = await decodeWithAcodec(path, scratch);
  const theirs = await decodeWithFfmpeg(path, scratch, ours.report);
  if (ours.code !== 0) {
    const isClean = ours.code === 1 && ours.messages.length === 1;
    if (!isClean) return { verdict: 'FAILED', notes: [`exit code ${ours.code}`, ...ours.messages] };
    if (theirs.hashes.length === 0 && !theirs.sound) return { verdict: 'refused', notes: ours.messages };
    return { verdict: 'FAILED', notes: ['ffmpeg decodes it', ...ours.messages] };
  }
  const known = Object.hasOwn(KNOWN_DIFFERENCES, basename(path)) ? KNOWN_DIFFERENCES[basename(path)] : {};
  const results = [];
  if (ours.hashes.length + theirs.hashes.length > 0) results.push(judgePictures(ours.hashes, theirs.hashes, known));
  const softHashes = ours.hashes.length <= MAX_SOFT_PICTURES && (await decodeWithSoftH264(path, scratch, ours.report));
  if (softHashes) {
    const [verdict, note] = judgePictures(softHashes, theirs.hashes, known);
    results.push([verdict, `soft H.264: ${note}`]);
  }
  if (ours.sound || theirs.sound) {
    const audioIndex = chosenIndex(ours.report, 'audio');
    const mayHoldNoise = ours.report.tracks.some(({ plays, mime }) => plays && mime === AAC);
    results.push(await judgeSound(ours.sound, theirs.sound, { path, scratch, known, audioIndex, mayHoldNoise }));
  }
  if (results.length === 0 && ours.messages.length === 1) return { verdict: 'refused', notes: ours.messages };
  if (results.length === 0) results.push(['FAILED', 'it played, but gave nothing']);
  return {
    verdict: VERDICTS[Math.max(...results.map(([verdict]) => VERDICTS.indexOf(verdict)))],
    notes: [...results.map(([, note]) => note), ...ours.messages],
  };
}

function judgePictures(ours, theirs, known) {
  if (ours.join() === theirs.join()) return ['match', `${ours.length} pictures`];
  const isAsKnown = known.pictures === ours.length && ours.join() === theirs.slice(0, known.pictures).join();
  if (isAsKnown) return ['differs', `${ours.length} pictures: ${known.reason}`];
  const firstWrong = [...ours, undefined].findIndex((hash, index) => hash !== theirs[index]);
  return ['FAILED', `${ours.length} pictures against ${theirs.length}, differing from number ${firstWrong} on`];
}

async function judgeSound(ours, theirs, { path, scratch, known, audioIndex, mayHoldNoise }) {
  if (!ours) return ['FAILED', 'no sound'];
  const compare = async (other, frames = ours.frames, offset = 0, maxError = MAX_ERROR) => {
    const isAlike = other?.channels === ours.channels && other.rate === ours.rate && other.frames >= offset + frames;
    const error = isAlike ? worstError(ours, skipping(other, offset), frames) : Infinity;
    const text = `${ours.frames} audio frames, error ${error === 0 ? 0 : error.toExponential(1)}`;
    const redrawn = isAlike && error > maxError && mayHoldNoise && (await other.withOtherNoise?.());
    if (!redrawn) return { agrees: error <= maxError, text };
    const fault = faultBeyondNoise(ours, skipping(other, offset), skipping(redrawn, offset), frames);
    return { agrees: !fault, text: `${text} (${fault ?? 'substituted noise, of the same energy'})` };
  };
  const overlap = await compare(theirs, Math.min(ours.frames, theirs?.frames ?? 0));
  if (overlap.agrees && ours.frames === theirs.frames) return ['match', overlap.text];

  if (known.frames === ours.frames) {
    const { input, compared = ours.frames, offset, maxError } = known;
    if (compared === 0) return ['differs', `${ours.frames} audio frames, not compared: ${known.reason}`];
    const reference = input
      ? await soundWithFfmpeg([...input.split(' '), '-i', `file:${path}`], scratch, 'told')
      : theirs;
    const { agrees, text } = await compare(reference, compared, offset, maxError);
    const extent = compared < ours.frames ? ` over the first ${compared}` : '';
    if (agrees) return ['differs', `${text}${extent}: ${known.reason}`];
  }
  for (const [reference, name] of [
    [referenceBeside(path, ours), 'the reference decode beside it'],
    [storedPcm(path), 'the samples as stored'],
  ]) {
    const { agrees, text } = await compare(reference, Math.min(ours.frames, reference?.frames));
    const lacking = ours.frames - reference?.frames;
    if (agrees && (lacking === 0 || lacking === reference.mayLackFrames)) {
      return ['differs', `${text} from ${name}, which ffmpeg does not give`];
    }
  }
  if (hasFlacMd5Of(path, ours)) {
    return ['differs', `${ours.frames} audio frames with the MD5 that the file states, which ffmpeg does not give`];
  }
  if (overlap.agrees && ours.frames < theirs.frames) {
    const isOurs = (frames) => Math.abs(frames - ours.frames) <= STATED_LENGTH_SLACK_SECONDS * ours.rate;
    if ((await statedLengths(path, audioIndex, ours.rate)).some(isOurs)) {
      return ['differs', `${overlap.text}: the length that the container states; ffmpeg plays the padding too`];
    }
  }
  return ['FAILED', `${overlap.text}, against ${theirs?.frames ?? 'none'}`];
}
