import { BufferFlag } from '../../src/omx/omx-component.js';
import { SimpleSoftOMXComponent } from '../../src/omx/simple-soft-omx-component.js';

const NEEDED_PACKETS = 9;

/** The decoder of the black screen: it keeps each packet's buffer until it has nine, and its port has six. */
export class SixInputsDecoder extends SimpleSoftOMXComponent {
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
    if (this.held.size >= NEEDED_PACKETS) throw new Error('a port of six cannot have given it nine');
  }
}
