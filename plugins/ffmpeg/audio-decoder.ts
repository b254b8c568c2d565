import type { LogLine } from '../../src/ffmpeg/ffmpeg-process.js';
import { ticksToUs, US_PER_SECOND } from '../../src/foundation/time.js';
import { samePcmFormat, type PcmFormat } from '../../src/media/decoded-format.js';
import { Mime } from '../../src/media/mime.js';
import type { Packet } from '../../src/media/replay-log.js';
import { ensureCapacity, type ComponentConfig, type OMXBuffer } from '../../src/omx/omx-component.js';
import { AUDIO_PORTS, type PortDefinitions } from '../../src/omx/simple-soft-omx-component.js';
import { fillAmrPauses } from './amr-pauses.js';
import { decoderArguments } from './decoder-arguments.js';
import { DecoderRun, timeFromWire, type LogReader } from './decoder-run.js';
import { FfmpegDecoder } from './ffmpeg-decoder.js';
import { FreeFormatRepacker } from './free-format.js';
import { describeBackend } from './hardware.js';

const MAX_BATCH_US = 50_000;

/** Speaker positions of ffmpeg's named layouts, beyond mono and stereo. */
const CHANNEL_MASKS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    '2.1': 0xb,
    '3.0': 0x7,
    '3.0(back)': 0x103,
    '3.1': 0xf,
    '4.0': 0x107,
    quad: 0x33,
    'quad(side)': 0x603,
    '4.1': 0x10f,
    '5.0': 0x37,
    '5.0(side)': 0x607,
    '5.1': 0x3f,
    '5.1(side)': 0x60f,
    '6.0': 0x707,
    '6.1': 0x70f,
    '6.1(back)': 0x13f,
    '7.0': 0x637,
    '7.1': 0x63f,
    '7.1(wide)': 0xff,
    '7.1(wide-side)': 0x6cf,
  }),
);

/** NUT does not carry the channel layout; the log's description of the output does. */
class LayoutLog implements LogReader {
  layout: string | undefined;

  read({ text }: LogLine): void {
    this.layout ??= /Audio: pcm_f32le.*? Hz, ([^,]+),/.exec(text)?.[1];
  }
}

/** Decodes sound to floats. ffmpeg converts a change of rate or channels within a run to the run's first format. */
export class FfmpegAudioDecoder extends FfmpegDecoder<LayoutLog> {
  private outputFormat: PcmFormat | undefined;
  private freeFormat: FreeFormatRepacker | undefined;

  get backend(): string {
    return describeBackend(this.ffmpeg, undefined);
  }

  protected onConfigure({ format }: ComponentConfig): PortDefinitions {
    this.outputFormat = undefined;
    this.freeFormat = FreeFormatRepacker.for(format);
    this.begin(format);
    return AUDIO_PORTS;
  }

  protected createRun(): DecoderRun<LayoutLog> {
    // The container's times already allow for Opus's pre-skip, so ffmpeg must not apply it again.
    const keepDelay = this.codec.mime === Mime.OPUS ? ['-flags2', '+skip_manual'] : [];
    const decoder = this.freeFormat?.decoder ?? this.decoderName;
    const args = decoderArguments({ demuxer: this.wire.demuxer, decoder }, keepDelay, ['-c:a', 'pcm_f32le']);
    return new DecoderRun(this.ffmpeg, { args }, new LayoutLog());
  }

  protected submit(run: DecoderRun<LayoutLog>, packet: Packet): void {
    const { data } = packet;
    run.write({
      ...packet,
      data: this.freeFormat?.repack(data, run.packetsIn === 0) ?? fillAmrPauses(this.codec.mime, data),
    });
  }

  protected deliver(run: DecoderRun<LayoutLog>, output: OMXBuffer): boolean {
    const first = run.nextFrame!;
    const { layout } = run.log;
    if (!first.stream.audio || (layout === undefined && !run.outcome)) return false;
    const format: PcmFormat = { kind: 'pcm', ...first.stream.audio, channelMask: CHANNEL_MASKS.get(layout ?? '') };
    if (!this.outputFormat || !samePcmFormat(this.outputFormat, format)) this.changeOutputFormat(format);
    this.outputFormat = format;

    ensureCapacity(output, first.sizeBytes);
    const frameBytes = format.channelCount * Float32Array.BYTES_PER_ELEMENT;
    const halfFrameUs = US_PER_SECOND / format.sampleRate / 2;
    let filledBytes = 0;
    for (let frame; (frame = run.nextFrame); filledBytes += frame.sizeBytes) {
      const filledUs = ticksToUs(filledBytes / frameBytes, format.sampleRate);
      const follows = Math.abs(frame.timeUs - first.timeUs - filledUs) < halfFrameUs;
      if (!follows || filledUs >= MAX_BATCH_US || filledBytes + frame.sizeBytes > output.data.length) break;
      run.takeFrame(output.data.subarray(filledBytes));
    }
    this.finishOutput(filledBytes, timeFromWire(first.timeUs));
    return true;
  }
}
