import { littleEndian } from '../../foundation/byte-parts.js';
import type { Clock } from '../../foundation/clock.js';
import type { PcmFormat } from '../../media/decoded-format.js';
import type { OutputFile } from '../output-file.js';
import { NullAudioSink } from './null-sink.js';

const MAX_UNWRITTEN_BYTES = 1024 * 1024;
/** Readers take this size to mean "up to the end of the file", which also serves pipes and files over 4 GiB. */
const UNKNOWN_SIZE = 0xffff_ffff;
const FORMAT_FLOAT = 3;
const FORMAT_EXTENSIBLE = 0xfffe;
const SAMPLE_BITS = 32;
const EXTENSION_BYTES = 22;
const FLOAT_GUID = Buffer.from('0300000000001000800000aa00389b71', 'hex');
const FORMAT_WITHOUT_SOUND: PcmFormat = { kind: 'pcm', sampleRate: 48_000, channelCount: 2 };

/** Writes 32-bit float WAV, paced as the null sink is. */
export class WavAudioSink extends NullAudioSink {
  override readonly name = 'wav';
  private fileFormat: PcmFormat | undefined;
  private dataBytes = 0;
  private unwrittenBytes = 0;
  private completed: Promise<void> | undefined;

  constructor(
    clock: Clock,
    untimed: boolean,
    private readonly file: OutputFile,
  ) {
    super(clock, untimed);
  }

  override get wantsData(): boolean {
    return super.wantsData && this.unwrittenBytes < MAX_UNWRITTEN_BYTES;
  }

  protected override async openDevice(wanted: PcmFormat): Promise<PcmFormat> {
    this.fileFormat = wanted;
    await this.file.write(wavHeader(wanted, UNKNOWN_SIZE));
    return wanted;
  }

  protected override consume(samples: Float32Array): void {
    const bytes = new Uint8Array(samples.slice().buffer);
    this.dataBytes += bytes.length;
    this.unwrittenBytes += bytes.length;
    this.file.write(bytes).then(
      () => {
        this.unwrittenBytes -= bytes.length;
        this.wake();
      },
      (error: unknown) => this.fail(error),
    );
  }

  protected override closeDevice(): Promise<void> {
    const header = wavHeader(this.fileFormat ?? FORMAT_WITHOUT_SOUND, this.dataBytes);
    return (this.completed ??= this.file.patch(0, header).finally(() => this.file.close()));
  }
}

/** Plainer than a recording's: it can be written before the length is known, and leaves the floats aligned for readers. */
function wavHeader({ sampleRate, channelCount, channelMask = 0 }: PcmFormat, dataBytes: number): Uint8Array {
  const u16 = (value: number): Uint8Array => littleEndian(value, 2);
  const u32 = (value: number): Uint8Array => littleEndian(Math.min(value, UNKNOWN_SIZE), 4);
  const extensible = channelCount > 2;
  const frameBytes = channelCount * Float32Array.BYTES_PER_ELEMENT;
  const fmt = Buffer.concat([
    ...[u16(extensible ? FORMAT_EXTENSIBLE : FORMAT_FLOAT), u16(channelCount), u32(sampleRate)],
    ...[u32(sampleRate * frameBytes), u16(frameBytes), u16(SAMPLE_BITS)],
    ...(extensible ? [u16(EXTENSION_BYTES), u16(SAMPLE_BITS), u32(channelMask), FLOAT_GUID] : []),
  ]);
  const body = Buffer.concat([Buffer.from('WAVEfmt '), u32(fmt.length), fmt, Buffer.from('data'), u32(dataBytes)]);
  return Buffer.concat([Buffer.from('RIFF'), u32(body.length + dataBytes), body]);
}
