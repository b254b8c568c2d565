import { ticksToUs, US_PER_SECOND } from '../foundation/time.js';
import { BufferFlag } from '../omx/omx-component.js';
import type { Output } from './strict-client.js';
import type { TestStream } from './test-stream.js';

/** More than any codec's delay, or any container's rounding of times. */
const SOUND_SLACK_US = 100_000;
/** Of full scale. A decoder may dither, or fill bands with noise. */
const SAMPLE_TOLERANCE = 1e-3;
const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;

function demand(holds: boolean, otherwise: string): asserts holds {
  if (!holds) throw new Error(otherwise);
}

const floatsOf = ({ data }: Output): Float32Array => new Float32Array(data.buffer, 0, data.length / FLOAT_BYTES);
const sortedTimes = (packets: readonly { timeUs: number }[]): number[] =>
  packets.map(({ timeUs }) => timeUs).sort((a, b) => a - b);

/** Throws unless the output is what the interface promises for the whole of a stream. */
export function checkOutput(stream: TestStream, outputs: readonly Output[]): void {
  demand(outputs.length > 0, 'it gave no output');
  const isVideo = stream.format.kind === 'video';
  const due = stream.direction === 'encoder' ? 'encoded' : isVideo ? 'picture' : 'pcm';
  for (const output of outputs) {
    demand(output.format.kind === due, `it announced a format of kind ${output.format.kind}, not ${due}`);
    checkBuffer(stream, output);
  }
  if (!(isVideo && due === 'encoded')) {
    const late = outputs.find(({ timeUs }, index) => timeUs < (outputs[index - 1]?.timeUs ?? -Infinity));
    demand(!late, `its times go back, to ${String(late?.timeUs)} us`);
  }
  if (isVideo) checkPictureTimes(stream, outputs);
  else checkSoundTimes(stream, outputs);
  if (isVideo && due === 'encoded') checkGroups(outputs);
}

function checkBuffer(stream: TestStream, output: Output): void {
  const { format, data } = output;
  if (format.kind === 'pcm') {
    demand(format.sampleRate > 0, `it announced a sample rate of ${format.sampleRate}`);
    demand(
      data.length % (FLOAT_BYTES * format.channelCount) === 0,
      `${data.length} bytes are not whole frames of floats`,
    );
    demand(floatsOf(output).every(Number.isFinite), 'it gave a sample that is not a finite number');
  } else if (format.kind === 'picture') {
    demand(format.width > 0 && format.height > 0 && format.planes.length > 0, 'it announced an empty picture');
    for (const { offsetBytes, strideBytes, rowBytes, rows } of format.planes) {
      demand(offsetBytes + (rows - 1) * strideBytes + rowBytes <= data.length, 'a plane reaches past its buffer');
    }
  } else {
    demand(format.track.mime === stream.format.mime, `it announced ${format.track.mime}, not ${stream.format.mime}`);
  }
}

function checkPictureTimes({ format, packets }: TestStream, outputs: readonly Output[]): void {
  demand(outputs.length === packets.length, `${packets.length} pictures went in, and ${outputs.length} came out`);
  if (format.kind === 'video' && format.hasDecodeTimes) return;
  const given = sortedTimes(packets);
  const stray = sortedTimes(outputs).find((timeUs, index) => timeUs !== given[index]);
  demand(stray === undefined, `the picture at ${String(stray)} us does not have the time of its input`);
}

function checkSoundTimes({ packets }: TestStream, outputs: readonly Output[]): void {
  const [first, last] = [outputs[0]!, outputs.at(-1)!];
  const startUs = packets[0]!.timeUs;
  demand(
    Math.abs(first.timeUs - startUs) <= SOUND_SLACK_US,
    `its sound starts at ${first.timeUs} us, not ${startUs} us`,
  );
  let endUs = first.timeUs;
  for (const { format, data, timeUs } of outputs) {
    if (format.kind !== 'pcm') continue;
    demand(Math.abs(timeUs - endUs) <= SOUND_SLACK_US, `its sound jumps from ${endUs} us to ${timeUs} us`);
    endUs += ticksToUs(data.length / FLOAT_BYTES / format.channelCount, format.sampleRate);
  }
  const reachedUs = Math.max(endUs, last.timeUs);
  demand(reachedUs >= packets.at(-1)!.timeUs - SOUND_SLACK_US, `its sound ends early, at ${reachedUs} us`);
}

function checkGroups(outputs: readonly Output[]): void {
  let groupUs: number | undefined;
  for (const { timeUs, flags } of outputs) {
    if (flags & BufferFlag.SYNC_FRAME) groupUs = timeUs;
    demand(groupUs !== undefined, 'its first picture is not a SYNC_FRAME');
    demand(timeUs >= groupUs, `the group at ${groupUs} us is not closed`);
    demand(timeUs - groupUs < US_PER_SECOND, `the group at ${groupUs} us is longer than a second`);
  }
}

/** Throws unless a second run gave what the first did. Sound may be cut into other buffers, and an encoder's bytes may vary. */
export function checkSameOutput(first: readonly Output[], second: readonly Output[]): void {
  const { kind } = first[0]!.format;
  if (kind === 'pcm') return checkSameSound(first, second);
  demand(second.length === first.length, `it gave ${second.length} buffers, where at first it gave ${first.length}`);
  const other = second.find(
    (output, index) => output.timeUs !== first[index]!.timeUs || !isSamePicture(output, first[index]!),
  );
  demand(!other, `the buffer at ${String(other?.timeUs)} us differs from the first run's`);
}

function checkSameSound(first: readonly Output[], second: readonly Output[]): void {
  const join = (outputs: readonly Output[]): Float32Array =>
    new Float32Array(new Uint8Array(Buffer.concat(outputs.map(({ data }) => data))).buffer);
  const [expected, actual] = [join(first), join(second)];
  demand(
    actual.length === expected.length,
    `it gave ${actual.length} samples, where at first it gave ${expected.length}`,
  );
  const index = actual.findIndex((sample, at) => !(Math.abs(sample - expected[at]!) <= SAMPLE_TOLERANCE));
  demand(index < 0, `sample ${index} differs from the first run's`);
}

/** Only what is visible counts: padding may hold anything. */
function isSamePicture(a: Output, b: Output): boolean {
  const visible = ({ format, data }: Output): Buffer => {
    const planes = format.kind === 'picture' ? format.planes : [];
    return Buffer.concat(
      planes.flatMap(({ offsetBytes, strideBytes, rowBytes, rows }) =>
        Array.from({ length: rows }, (_, row) => data.subarray(offsetBytes + row * strideBytes).subarray(0, rowBytes)),
      ),
    );
  };
  return visible(a).equals(visible(b));
}
