import { createHash } from 'node:crypto';
import type { FrameOutcome, FrameRequest, Surface, VideoFrame } from '../../media/surface.js';
import type { OutputFile } from '../output-file.js';
import { visibleBytes } from './planes.js';

/** Writes `timeUs WxH md5` for each frame, as it was decoded. */
export class Md5Surface implements Surface {
  readonly name = 'md5';

  constructor(private readonly file: OutputFile) {}

  frameRequest(): FrameRequest {
    return {};
  }

  async queueFrame({ timeUs, format, data }: VideoFrame): Promise<FrameOutcome> {
    const hash = createHash('md5');
    for (const plane of format.planes) for (const bytes of visibleBytes(data, plane)) hash.update(bytes);
    await this.file.write(`${timeUs} ${format.width}x${format.height} ${hash.digest('hex')}\n`);
    return 'shown';
  }

  close(): Promise<void> {
    return this.file.close();
  }
}
