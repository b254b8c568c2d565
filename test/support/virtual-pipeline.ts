import { MediaCodecList } from '../../src/codec/list/media-codec-list.js';
import { MediaError } from '../../src/foundation/errors.js';
import { UPRIGHT } from '../../src/media/decoded-format.js';
import { BufferFlag } from '../../src/omx/omx-component.js';
import { BUILT_IN_PLUGINS, OMXMaster } from '../../src/omx/omx-master.js';
import { SimpleSoftOMXComponent } from '../../src/omx/simple-soft-omx-component.js';
import { VirtualClock } from './virtual-clock.js';

const PORT = { bufferCount: 4, bufferSizeBytes: 16 };

/**
 * A third-party video component for virtual time, where ffmpeg cannot run. It gives a blank picture for each packet
 * after `frameUs`, changes size every `resizeEvery` pictures, and can be told to fail, to hang, or to swallow its
 * input. Between the two times of `stillUs`, packets give no picture.
 */
class BlankVideoDecoder extends SimpleSoftOMXComponent {
  backend = 'test';
  pictures = 0;
  readyAtUs;

  constructor(context, behaviour) {
    super(context);
    this.behaviour = { frameUs: 0, resizeEvery: Infinity, ...behaviour };
  }

  onConfigure() {
    if (this.behaviour.refuse) throw new MediaError('unsupported', 'it refuses');
    this.width = undefined;
    return { input: PORT, output: PORT };
  }

  sendCommand(command) {
    if (command.type !== this.behaviour.ignoreCommand) super.sendCommand(command);
  }

  onQueueFilled() {
    const { frameUs, resizeEvery, failAfter, failAs = 'codec', hangAfter, swallowAfter, stillUs } = this.behaviour;
    for (let input; (input = this.nextInput) && this.nextOutput; this.finishInput()) {
      if (input.flags & BufferFlag.CODEC_CONFIG || this.pictures === swallowAfter) continue;
      if (input.timeUs > stillUs?.[0] && input.timeUs < stillUs[1]) continue;
      if (this.pictures === hangAfter) return;
      const width = 1 + (Math.floor(this.pictures / resizeEvery) % 2);
      if (width !== this.width) return this.announce((this.width = width));
      if (this.pictures === failAfter) throw new MediaError(failAs, 'it broke');
      const nowUs = this.looper.clock.nowUs();
      if (this.readyAtUs === undefined) this.looper.post(this, () => this.scheduleWork(), frameUs);
      if ((this.readyAtUs ??= nowUs + frameUs) > nowUs) return;
      this.readyAtUs = undefined;
      this.pictures++;
      this.finishOutput(input.sizeBytes && width, input.timeUs, input.flags);
    }
  }

  announce(width) {
    const size = { width, height: 1 };
    const geometry = { sourceSize: size, pixelAspect: 1, orientation: UPRIGHT };
    this.changeOutputFormat(
      { kind: 'picture', ...size, ...geometry, pixelFormat: 'gray', planes: [], color: {} },
      PORT,
    );
  }
}

/** Checks, from the trace alone, that each hand-over starts from the buffer's one current owner. */
function ownershipAudit() {
  const owners = new Map();
  const faults = [];
  const states = [];
  const tracer = ({ event, layer, id, buffer, from, to }) => {
    if (event === 'state') states.push(`${layer}:${to}`);
    if (event !== 'buffer') return;
    const key = `${id}/${buffer}`;
    if ((owners.get(key) ?? 'UNALLOCATED') !== from) faults.push(`${key} left ${from} but was with ${owners.get(key)}`);
    if (to === 'UNALLOCATED') owners.delete(key);
    else owners.set(key, to);
  };
  return { owners, faults, states, tracer };
}

/**
 * Everything a codec or a player needs, with the real soft plugin and a video component `test.N` for each behaviour.
 * A behaviour may be a function of the instance's number, and may name a `component` class of its own.
 */
export function virtualPipeline(behaviours = [{}]) {
  const clock = new VirtualClock();
  const audit = ownershipAudit();
  const instanceCounts = behaviours.map(() => 0);
  const plugin = {
    rolesOf: () => ['video_decoder.avc'],
    createComponent: async (context) => {
      const index = context.name.slice(5);
      const given = behaviours[index];
      const behaviour = typeof given === 'function' ? given(instanceCounts[index]++) : given;
      return new (behaviour.component ?? BlankVideoDecoder)(context, behaviour);
    },
  };
  const master = new OMXMaster([...BUILT_IN_PLUGINS, { kind: 'test', namePrefix: 'test.', load: async () => plugin }]);
  const codecList = new MediaCodecList('test.xml', [
    { name: 'OMX.acodec.raw.decoder', types: ['audio/raw'] },
    ...behaviours.map((_, index) => ({ name: `test.${index}`, types: ['video/avc'] })),
  ]);
  return { clock, audit, codecList, environment: { clock, master, tracer: audit.tracer } };
}

/** Loads the lazily imported modules, which takes real time. */
export async function loadLazyModules() {
  await Promise.all([
    import('../../plugins/soft/soft-plugin.js'),
    import('../../plugins/soft/soft-audio-decoder.js'),
    import('../../plugins/soft/raw/raw-codec.js'),
    import('../../src/container/mp4/mp4-extractor.js'),
  ]);
}

/** A Surface that notes each frame, and holds it for `holdUs`. */
export function recordingSurface(clock, holdUs = 0, onFrame = () => ({})) {
  const frames = [];
  const queueFrame = ({ timeUs, format }) => {
    frames.push({ timeUs, atUs: clock.nowUs(), width: format.width, ...onFrame() });
    return new Promise((resolve) => clock.schedule(clock.nowUs() + holdUs, () => resolve('shown')));
  };
  return { frames, frameRequest: () => ({}), queueFrame };
}
