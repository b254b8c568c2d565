import { constants, open, rm, type FileHandle } from 'node:fs/promises';
import { extname } from 'node:path';
import type { MediaWriter, WriterFormat, WriterTrack } from '../container/media-writer.js';
import { cannotWrite, MediaError, systemErrorCode } from '../foundation/errors.js';
import type { RecordingOutput } from './recording-plan.js';

export interface OutputFilesOptions {
  readonly format: WriterFormat;
  /** The name of each file, counting from 1. */
  readonly pathOf: (number: number) => string;
  /** Whether a file that exists may be replaced. */
  readonly mayReplace: (path: string) => boolean;
  /** Whether a first name that is taken is passed over, as later ones always are, instead of being an error. */
  readonly skipsTakenStart: boolean;
}

interface Claim {
  readonly path: string;
  readonly handle: FileHandle;
  readonly isNew: boolean;
}

/** The files of a recording. One that is to be replaced keeps its contents until there is something to put in it. */
export class OutputFiles implements RecordingOutput {
  private reserved: Claim | undefined;
  private number = 0;

  constructor(private readonly options: OutputFilesOptions) {}

  async reserve(): Promise<void> {
    this.reserved = await this.claim(this.options.skipsTakenStart);
  }

  async next(tracks: readonly WriterTrack[]): Promise<{ path: string; writer: MediaWriter }> {
    const { path, handle } = (this.reserved ??= await this.claim(true));
    try {
      await handle.truncate();
      const writer = await this.options.format.create(handle, extname(path).toLowerCase(), tracks);
      this.reserved = undefined;
      return { path, writer };
    } catch (error) {
      throw cannotWrite(path, error);
    }
  }

  async release(): Promise<void> {
    const { reserved } = this;
    this.reserved = undefined;
    await reserved?.handle.close().catch(() => undefined);
    if (reserved?.isNew) await this.discard(reserved.path);
  }

  discard(path: string): Promise<void> {
    return rm(path).catch(() => undefined);
  }

  private async claim(skipsTaken: boolean): Promise<Claim> {
    for (;;) {
      const path = this.options.pathOf(++this.number);
      const claim = await this.open(path).catch((error: unknown) => Promise.reject(cannotWrite(path, error)));
      if (claim) return claim;
      if (!skipsTaken) throw new MediaError('io', `${path} already exists; choose another name, or add --force`);
    }
  }

  /** Undefined if the name is taken. */
  private async open(path: string): Promise<Claim | undefined> {
    try {
      return { path, handle: await open(path, 'wx+'), isNew: true };
    } catch (error) {
      if (systemErrorCode(error) !== 'EEXIST') throw error;
    }
    if (!this.options.mayReplace(path)) return undefined;
    const handle = await open(path, constants.O_RDWR | constants.O_CREAT);
    if ((await handle.stat()).isFile()) return { path, handle, isNew: false };
    await handle.close();
    throw new MediaError('io', 'it is not an ordinary file');
  }
}
