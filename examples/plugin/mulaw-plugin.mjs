// A third-party decoder for G.711 mu-law. It imports nothing, so it runs from any folder.
//   acodec check-codec --codecs-xml media_codecs.xml
//   acodec play --codecs-xml media_codecs.xml call.wav

const NAME = 'OMX.example.mulaw.decoder';

/** @param {number} byte The complement of a sign, a 3-bit exponent and a 4-bit mantissa. */
function expand(byte) {
  const bits = ~byte & 0xff;
  const magnitude = ((((bits & 0x0f) << 3) + 0x84) << ((bits >> 4) & 7)) - 0x84;
  return (bits & 0x80 ? -magnitude : magnitude) / 32768;
}

/** @type {import('acodec').PluginFactory} */
const createPlugin = ({ SimpleSoftOMXComponent, MediaError, BufferFlag, Mime, ensureCapacity, decoderRole }) => {
  class MuLawDecoder extends SimpleSoftOMXComponent {
    backend = 'JavaScript';
    /** @type {import('acodec').PcmFormat | undefined} */
    unannounced;

    /** @param {import('acodec').ComponentConfig} config */
    onConfigure({ format }) {
      // A MediaError hands the track to the next component in the list.
      if (format.kind !== 'audio' || format.channelCount > 2) {
        throw new MediaError('unsupported', 'it decodes only mono and stereo');
      }
      this.unannounced = { kind: 'pcm', sampleRate: format.sampleRate, channelCount: format.channelCount };
      return {
        input: { bufferCount: 4, bufferSizeBytes: 4096 },
        output: { bufferCount: 4, bufferSizeBytes: 4 * 4096 },
      };
    }

    onQueueFilled() {
      while (this.nextInput && this.nextOutput) {
        const { data, sizeBytes, timeUs, flags } = this.nextInput;
        if (this.unannounced) this.changeOutputFormat(this.unannounced);
        this.unannounced = undefined;
        if (!(flags & BufferFlag.CODEC_CONFIG)) {
          ensureCapacity(this.nextOutput, 4 * sizeBytes);
          const samples = new Float32Array(this.nextOutput.data.buffer, 0, sizeBytes);
          for (let index = 0; index < sizeBytes; index++) samples[index] = expand(data[index]);
          this.finishOutput(samples.byteLength, timeUs, flags & BufferFlag.END_OF_STREAM);
        }
        this.finishInput();
      }
    }
  }

  return {
    rolesOf: (name) => (name === NAME ? [decoderRole(Mime.G711_MLAW)] : undefined),
    statusOf: async () => ({ available: true, backend: 'JavaScript' }),
    createComponent: async (context) => new MuLawDecoder(context),
  };
};

export default createPlugin;
