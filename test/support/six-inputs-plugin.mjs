// The decoder of the black screen: it keeps each packet's buffer until it has nine, and its port has six.

export const sixInputsDecoder = ({ SimpleSoftOMXComponent, BufferFlag }) =>
  class extends SimpleSoftOMXComponent {
    backend = 'test';
    held = new Set();

    onConfigure() {
      return { input: { bufferCount: 6, bufferSizeBytes: 16 }, output: { bufferCount: 4, bufferSizeBytes: 16 } };
    }

    emptyThisBuffer(buffer) {
      if (!(buffer.flags & BufferFlag.CODEC_CONFIG)) this.held.add(buffer);
      super.emptyThisBuffer(buffer);
    }

    onQueueFilled() {
      if (this.nextInput && !this.held.has(this.nextInput)) this.finishInput();
      if (this.held.size >= 9) throw new Error('a port of six cannot have given it nine');
    }
  };

export default (kit) => ({
  rolesOf: () => ['video_decoder.avc'],
  statusOf: async () => ({ available: true, backend: 'test' }),
  createComponent: async (context) => new (sixInputsDecoder(kit))(context),
});
