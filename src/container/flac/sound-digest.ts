import { createHash } from 'node:crypto';
import { MediaCodec } from '../../codec/media-codec.js';
import { systemClock } from '../../foundation/clock.js';
import { MediaError } from '../../foundation/errors.js';
import type { FlacSampleLayout } from '../../media/codec-config/flac.js';
import { BufferFlag } from '../../omx/omx-component.js';
import { OMXMaster } from '../../omx/omx-master.js';
import { flacAudioFormat } from './flac-run.js';

/** It needs nothing but Node, and is exact, whatever is chosen for playing. */
const DECODER = 'OMX.acodec.flac.decoder';
/** What the decoder's floats hold exactly. */
const MAX_SAMPLE_BITS = 24;
const NO_TIMEOUT = -1;

/**
 * The MD5 that STREAMINFO states. It comes from decoding the frames, so it is right for whichever of an encoder's frames
 * a file got. It is optional in FLAC, so a decoder's failure costs the digest and nothing else.
 */
export class SoundDigest {
  private readonly codec: Promise<MediaCodec>;
  private readonly digest: Promise<Uint8Array | undefined>;

  constructor(private readonly layout: FlacSampleLayout) {
    this.codec = MediaCodec.createByComponentName(DECODER, { clock: systemClock, master: new OMXMaster() }).then(
      async (codec) => {
        await codec.configure(flacAudioFormat(layout));
        await codec.start();
        return codec;
      },
    );
    this.digest = this.hashOutput().catch(ignoreMediaError);
  }

  /** The caller awaits each call before the next. */
  async add(frame: Uint8Array): Promise<void> {
    await this.queue(frame, 0).catch(ignoreMediaError);
  }

  /** Undefined if a frame could not be decoded exactly. */
  async finish(): Promise<Uint8Array | undefined> {
    await this.queue(new Uint8Array(0), BufferFlag.END_OF_STREAM).catch(ignoreMediaError);
    return this.digest;
  }

  private async queue(data: Uint8Array, flags: number): Promise<void> {
    const codec = await this.codec;
    const index = await codec.dequeueInputBuffer(NO_TIMEOUT);
    if (index === undefined) return;
    codec.getInputBuffer(index, data.length).set(data);
    codec.queueInputBuffer(index, { sizeBytes: data.length, timeUs: 0, flags });
  }

  private async hashOutput(): Promise<Uint8Array | undefined> {
    const codec = await this.codec;
    const { bitsPerSample } = this.layout;
    const hash = createHash('md5');
    try {
      for (let output; bitsPerSample <= MAX_SAMPLE_BITS && (output = await codec.dequeueOutputBuffer(NO_TIMEOUT));) {
        if (output.kind !== 'buffer') continue;
        hash.update(toIntegers(codec.getOutputBuffer(output.index), bitsPerSample));
        codec.releaseOutputBuffer(output.index);
        if (output.info.flags & BufferFlag.END_OF_STREAM)
          return codec.concealedPackets === 0 ? hash.digest() : undefined;
      }
      return undefined;
    } finally {
      await codec.release();
    }
  }
}

function ignoreMediaError(error: unknown): undefined {
  if (!(error instanceof MediaError)) throw error;
  return undefined;
}

/** Signed and little-endian, in as few whole bytes as hold them (RFC 9639, 8.2). */
function toIntegers(decoded: Uint8Array, bitsPerSample: number): Uint8Array {
  const samples = new Float32Array(decoded.buffer, decoded.byteOffset, decoded.length / Float32Array.BYTES_PER_ELEMENT);
  const fullScale = 2 ** (bitsPerSample - 1);
  const bytes = new Uint8Array(samples.length * Math.ceil(bitsPerSample / 8));
  for (let index = 0, at = 0; index < samples.length; index++) {
    for (let shift = 0; shift < bitsPerSample; shift += 8) bytes[at++] = (samples[index]! * fullScale) >> shift;
  }
  return bytes;
}
