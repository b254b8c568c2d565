import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { MediaCodecList } from '../../src/codec/list/media-codec-list.js';
import { MediaError } from '../../src/foundation/errors.js';
import { BufferFlag } from '../../src/omx/omx-component.js';
import { BUILT_IN_PLUGINS, OMXMaster } from '../../src/omx/omx-master.js';
import { SimpleSoftOMXComponent } from '../../src/omx/simple-soft-omx-component.js';
import { MediaRecorder } from '../../src/recorder/media-recorder.js';
import { scratchPath } from '../support/fixtures.js';
import { VirtualClock } from '../support/virtual-clock.js';

export const SECOND = 1_000_000;
export const RATE = 8000;
const PORT = { bufferCount: 2, bufferSizeBytes: 16 };

/** The world flashes and beeps for the first 200 ms of every tenth second. */
const isSignalAt = (timeUs) => timeUs % (10 * SECOND) < 200_000;

/** A third-party encoder for virtual time, where ffmpeg cannot run: a packet is its picture's first byte, and padding. */
class FirstByteEncoder extends SimpleSoftOMXComponent {
  backend = 'test';
  pictures = 0;

  constructor(context, behaviour) {
    super(context);
    this.behaviour = { frameUs: 0, ...behaviour };
  }

  onConfigure({ format }) {
    if (this.behaviour.refuse) throw new MediaError('unsupported', 'it refuses');
    this.format = format;
    return { input: PORT, output: PORT };
  }

  onQueueFilled() {
    const { failAfter, hangAfter, hiccupUs } = this.behaviour;
    for (let input; (input = this.nextInput) && this.nextOutput && this.pictures !== hangAfter; this.finishInput()) {
      if (this.pictures === failAfter) throw new MediaError('codec', 'it broke');
      const frameUs = (this.pictures === 20 && hiccupUs) || this.behaviour.frameUs;
      const nowUs = this.looper.clock.nowUs();
      if (this.readyAtUs === undefined && frameUs > 0) this.looper.post(this, () => this.scheduleWork(), frameUs);
      if ((this.readyAtUs ??= nowUs + frameUs) > nowUs) return;
      this.readyAtUs = undefined;
      if (this.pictures === 0) this.changeOutputFormat({ kind: 'encoded', track: this.format });
      this.nextOutput.data[0] = input.data[0];
      const sync = this.pictures++ % this.format.frameRate === 0 ? BufferFlag.SYNC_FRAME : 0;
      this.finishOutput(input.sizeBytes && PORT.bufferSizeBytes, input.timeUs, input.flags | sync);
    }
  }
}

/** Repeatable numbers from 0 to 1. */
export function seededRandom(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** A device that gives `bufferAt(n)` when it is due: `{ dueUs, timeUs, data }`, with no data for one that is lost. */
function liveDevice(clock, label, shape, bufferAt) {
  let cancel;
  const device = {
    label,
    async open(_, listener) {
      device.unplug = () => {
        cancel();
        listener.onEnd(new MediaError('io', `${label} was disconnected`));
      };
      const queue = (number) => {
        const { dueUs, timeUs, data } = bufferAt(number);
        cancel = clock.schedule(dueUs, () => {
          queue(number + 1);
          if (data && !device.isMute) listener.onBuffer({ timeUs, data });
        });
      };
      queue(0);
      return shape;
    },
    close: async () => cancel?.(),
  };
  return device;
}

function camera(clock, { frameRate = 10, deviceRate = frameRate, jitterUs = 0 }) {
  const random = seededRandom(1);
  return liveDevice(clock, 'the camera', { width: 2, height: 2, frameRate }, (number) => {
    const takenUs = Math.round((number * SECOND) / deviceRate);
    const timeUs = takenUs + Math.round((random() - 0.5) * 2 * jitterUs);
    return { dueUs: takenUs + 50_000, timeUs, data: new Uint8Array(6).fill(Number(isSignalAt(takenUs))) };
  });
}

/** `speed` is how fast its crystal runs. Between beeps it hears a quiet tone, so that silence shows. */
function microphone(clock, { rate = RATE, speed = 1, blockFrames = 400, lossShare = 0, jitterUs = 0 }) {
  const random = seededRandom(2);
  const frameUs = SECOND / (rate * speed);
  return liveDevice(clock, 'the microphone', undefined, (number) => {
    const startUs = number * blockFrames * frameUs;
    const samples = new Float32Array(blockFrames);
    for (let index = 0; index < blockFrames; index++) {
      const atUs = startUs + index * frameUs;
      samples[index] = isSignalAt(atUs) ? 0.8 : 0.1 + 0.05 * Math.sin((2 * Math.PI * 200 * atUs) / SECOND);
    }
    const hasOnset = samples[blockFrames - 1] > 0.5 && !isSignalAt(startUs - frameUs);
    const isLost = random() < lossShare && !hasOnset;
    const timeUs = Math.round(startUs + (random() - 0.5) * 2 * jitterUs);
    const dueUs = Math.ceil(startUs + blockFrames * frameUs) + 10_000;
    return { dueUs, timeUs, data: isLost ? undefined : new Uint8Array(samples.buffer) };
  });
}

/** Keeps each file's samples by kind, since a real file cannot be written in virtual time. */
function memoryOutput(files) {
  const nothing = async () => {};
  const next = async (tracks) => {
    const file = { video: [], audio: [], sizeBytes: 0, rate: tracks.at(-1).format.sampleRate };
    file.writeSample = async (index, sample) => {
      file[tracks[index].format.kind].push(sample);
      file.sizeBytes += sample.data.length;
    };
    file.finish = async (endUs) => ({ durationUs: (file.endUs = endUs) ?? 1, sizeBytes: file.sizeBytes });
    return { path: `file ${files.push(file)}`, writer: file };
  };
  return { reserve: nothing, release: nothing, discard: nothing, next };
}

/** A configured MediaRecorder over a simulated camera and microphone, the real PCM encoder, and `test.N` for each of `encoders`. */
export async function virtualRecorder({ video = {}, audio = {}, encoders = [{}], limits = {} } = {}) {
  await Promise.all([
    import('../../plugins/soft/soft-plugin.js'),
    import('../../plugins/soft/soft-audio-encoder.js'),
    import('../../plugins/soft/raw/raw-encoder.js'),
  ]);
  const xml = scratchPath('media_codecs.xml');
  const entries = encoders.map((_, index) => `<MediaCodec name="test.${index}" type="video/avc"/>`).join('');
  const raw = '<MediaCodec name="OMX.acodec.raw.encoder" type="audio/raw"/>';
  writeFileSync(xml, `<MediaCodecs><Encoders>${raw}${entries}</Encoders></MediaCodecs>`);
  const plugin = {
    rolesOf: () => ['video_encoder.avc'],
    createComponent: async (context) => new FirstByteEncoder(context, encoders[context.name.slice(5)]),
  };
  const master = new OMXMaster([...BUILT_IN_PLUGINS, { kind: 'test', namePrefix: 'test.', load: async () => plugin }]);
  const clock = new VirtualClock();
  const recorder = new MediaRecorder({ environment: { clock, master }, codecList: MediaCodecList.load(xml) });
  const rig = { clock, recorder, files: [], warnings: [], infos: [] };
  recorder.on('warning', (message) => rig.warnings.push(message)).on('info', (what) => rig.infos.push(what));
  if (video) recorder.setVideoSource((rig.camera = camera(clock, video)));
  recorder.setAudioSource((rig.microphone = microphone(clock, audio)));
  recorder.setOutput(memoryOutput(rig.files));
  if (video) recorder.setVideoEncoder({ mime: 'video/avc' });
  recorder.setAudioEncoder({ mime: 'audio/raw', sampleRate: audio.rate ?? RATE, channelCount: 1 });
  recorder.setLimits(limits);
  const ended = once(recorder, 'ended').then(([reason]) => reason);
  rig.ended = () => clock.wait(ended, 4000 * SECOND);
  /** Recording begins 3 s into the world's time. */
  rig.start = async () => {
    await clock.wait(recorder.prepare());
    await clock.advance(3 * SECOND - clock.nowUs());
    recorder.start();
    return rig;
  };
  return rig;
}

export const soundOf = ({ audio }) =>
  new Int16Array(new Uint8Array(Buffer.concat(audio.map(({ data }) => data))).buffer);

/** When each flash and each beep of a file begins. */
export function signalsOf(file) {
  const flashes = file.video.filter(({ data }, index) => data[0] && file.video[index - 1]?.data[0] === 0);
  const beeps = [];
  const sound = soundOf(file);
  for (let frame = 0; frame < sound.length; frame++) {
    if (sound[frame] < 16_000) continue;
    beeps.push((frame * SECOND) / file.rate);
    frame += file.rate;
  }
  return { flashes: flashes.map(({ timeUs }) => timeUs), beeps };
}

export function worstSyncUs(file, signalCount) {
  const { flashes, beeps } = signalsOf(file);
  if (flashes.length !== signalCount || beeps.length !== signalCount) {
    throw new Error(`${flashes.length} flashes and ${beeps.length} beeps, of ${signalCount}`);
  }
  return Math.max(...flashes.map((flashUs, index) => Math.abs(flashUs - beeps[index])));
}
