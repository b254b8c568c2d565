import type { PictureFormat } from '../media/decoded-format.js';
import type { PortDefinition } from './omx-component.js';
import type { PortDefinitions } from './simple-soft-omx-component.js';

/** The ports that a video decoder starts with. The first picture tells the real size of the output buffers. */
export const INITIAL_VIDEO_PORTS: PortDefinitions = {
  input: { bufferCount: 4, bufferSizeBytes: 256 * 1024 },
  output: { bufferCount: 1, bufferSizeBytes: 0 },
};

/** Follows a video decoder's pictures, to announce each new format and to ask for new buffers only where they differ. */
export class PictureAnnouncer {
  private last: { readonly layout: string; readonly whole: string } | undefined;

  constructor(
    private readonly bufferCount: number,
    private readonly changeOutputFormat: (format: PictureFormat, definition?: PortDefinition) => void,
  ) {}

  get hasAnnounced(): boolean {
    return this.last !== undefined;
  }

  /** The port is back to its initial definition. */
  reset(): void {
    this.last = undefined;
  }

  /** Called before each picture. True if the port has to be reallocated before the picture can go out. */
  announce(format: PictureFormat, sizeBytes: number): boolean {
    const whole = JSON.stringify(format);
    if (whole === this.last?.whole) return false;
    const layout = JSON.stringify([format.sourceSize, format.pixelFormat, format.planes, sizeBytes]);
    const reallocate = layout !== this.last?.layout;
    this.last = { layout, whole };
    this.changeOutputFormat(
      format,
      reallocate ? { bufferCount: this.bufferCount, bufferSizeBytes: sizeBytes } : undefined,
    );
    return reallocate;
  }
}
