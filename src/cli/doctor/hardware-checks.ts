import { buffer } from 'node:stream/consumers';
import { MediaCodec } from '../../codec/media-codec.js';
import { builtInAccelerators, showsFrameOnDevice, trialArguments } from '../../ffmpeg/accelerators.js';
import { FfmpegProcess } from '../../ffmpeg/ffmpeg-process.js';
import { findFfmpeg, type Ffmpeg } from '../../ffmpeg/find-ffmpeg.js';
import { runFfmpeg } from '../../ffmpeg/run-ffmpeg.js';
import { systemClock as clock } from '../../foundation/clock.js';
import { describeError } from '../../foundation/errors.js';
import { Mime } from '../../media/mime.js';
import { OMXMaster } from '../../omx/omx-master.js';
import type { Tracer } from '../../trace/tracer.js';
import { fromMessage, lacks, works, type Finding } from './finding.js';

/** Every ffmpeg has the last. */
const SAMPLE_ENCODERS = { libx264: 'H.264', libopenh264: 'H.264', mpeg2video: 'MPEG-2' };
const SAMPLE_SIZE = { width: 640, height: 480 };
const FULL_BUILD = 'install a full build of ffmpeg';

const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/cuda|nvenc/, 'with an NVIDIA card, install its proprietary driver'],
  [/vaapi/, 'with Intel or AMD graphics, install va-driver-all (apt) and join the render group'],
  [/qsv/, 'with Intel graphics, install its media driver and libmfx-gen1.2 (apt)'],
  [/amf/, "with AMD graphics, install AMD's own driver"],
];

const remedyFor = (name: string): string =>
  REMEDIES.find(([pattern]) => pattern.test(name))?.[1] ??
  'update the graphics driver; a virtual machine may have none';

/** As in `failed: -22`, `unsupported (-3)` and `device (887a0004)`. */
const ERROR_NUMBER = /:? (?:-\d+|0x[\da-f]+)\b| \((?:-?\d+|[\da-f]{8})\)/gi;

/** ffmpeg's complaint, without the numbers that only a driver's source code explains. */
function inWords(failure: string): string {
  if (failure.includes('Device creation failed')) return 'no device for it could be opened';
  return failure.replace(/^ffmpeg stopped: |\.$/g, '').replace(ERROR_NUMBER, '');
}

/** Has each accelerator decode a picture, since ffmpeg lists what it was built with and not what works. */
export async function* checkHardwareDecoding(): AsyncIterable<Finding> {
  const ffmpeg = await findFfmpeg();
  const built = builtInAccelerators(ffmpeg);
  const sample = built.length > 0 ? await makeSample(ffmpeg) : undefined;
  if (!sample) {
    const detail = built.length > 0 ? 'this ffmpeg cannot make a picture to try' : 'this ffmpeg was built without any';
    yield lacks('decoding', detail, FULL_BUILD);
    return;
  }
  for (const accelerator of built) {
    const { name } = accelerator;
    const { log, failure } = await runFfmpeg(ffmpeg, trialArguments(accelerator, 'nut'), sample.data);
    yield failure === undefined && log.some((line) => showsFrameOnDevice(accelerator, line))
      ? works(name, `decodes ${sample.codec}`)
      : lacks(name, `does not decode: ${inWords(failure ?? 'the CPU did the work')}`, remedyFor(name));
  }
}

async function makeSample(ffmpeg: Ffmpeg): Promise<{ codec: string; data: Uint8Array } | undefined> {
  const { width, height } = SAMPLE_SIZE;
  const picture = ['-f', 'lavfi', '-i', `color=size=${width}x${height}`, '-frames:v', '1', '-pix_fmt', 'yuv420p'];
  for (const [encoder, codec] of Object.entries(SAMPLE_ENCODERS)) {
    const encoding = new FfmpegProcess(ffmpeg, [...picture, '-c:v', encoder, '-f', 'nut', 'pipe:1']);
    encoding.stdin.end();
    const data = await buffer(encoding.stdout);
    if ((await encoding.ended) === undefined) return { codec, data };
  }
  return undefined;
}

/** Sets up the H.264 encoder as a recording does, and tells what it passed over and what it took. */
export async function* checkHardwareEncoding(): AsyncIterable<Finding> {
  const passedOver: Finding[] = [];
  const tracer: Tracer = (event) => {
    const [, name, cause] = (event.event === 'note' && /^(\w+) gives way: (.*)/.exec(event.text)) || [];
    if (name && cause) passedOver.push(lacks(name, `does not encode: ${inWords(cause)}`, remedyFor(name)));
  };
  const outcome = await configureEncoder(tracer).then(
    (backend) => works('recording', `H.264 comes from ${backend}`),
    (error: unknown) => fromMessage('recording', 'problem', describeError(error), FULL_BUILD),
  );
  yield* [...passedOver, outcome];
}

async function configureEncoder(tracer: Tracer): Promise<string> {
  const environment = { clock, master: new OMXMaster(), tracer };
  const codec = await MediaCodec.createByComponentName('OMX.ffmpeg.h264.encoder', environment);
  try {
    await codec.configureEncoder({ kind: 'video', mime: Mime.H264, ...SAMPLE_SIZE, frameRate: 30 });
    return codec.backend;
  } finally {
    await codec.release();
  }
}
