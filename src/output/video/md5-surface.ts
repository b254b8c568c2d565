import { createHash } from 'node:crypto';
import type { FrameOutcome, FrameRequest, Surface, VideoFrame } from '../../media/surface.js';
import type { OutputFile } from '../output-file.js';
import { visibleBytes } from './planes.js';

/** Writes `timeUs WxH md5` for each frame, as decoded. */
export class Md5Surface implements Surface {
  readonly name = 'md5';

  constructor(private readonly file: OutputFile) {}

  frameRequest(): FrameRequest {
    return {};
  }

  async queueFrame(frame: VideoFrame): Promise<FrameOutcome> {
    const hash = createHash('md5');
    for (const bytes of visibleBytes(frame)) hash.update(bytes);
    await this.file.write(`${frame.timeUs} ${frame.format.width}x${frame.format.height} ${hash.digest('hex')}\n`);
    return 'shown';
  }

  close(): Promise<void> {
    return this.file.close();
  }
}
