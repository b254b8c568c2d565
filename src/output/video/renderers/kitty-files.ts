import { existsSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The protocol's letters for shared memory and for a temporary file. */
export type FileMedium = 's' | 't';
/** In order of choice. */
export const FILE_MEDIA: readonly FileMedium[] = ['s', 't'];

/** Where Linux keeps what shm_open names. Other systems have no such folder, so the write fails there. */
const SHARED_MEMORY_FOLDER = '/dev/shm';
/** The terminal deletes a temporary file only if its name holds these words. */
const NAME_PREFIX = 'acodec-tty-graphics-protocol-';
/** More than are ever on their way to a terminal that is reading them. */
const MAX_FILES = 8;

/** Files that hand pixels to a terminal on this machine. It deletes those it reads, and the rest are deleted here. */
export class KittyFiles {
  private readonly paths: string[] = [];

  constructor(readonly medium: FileMedium) {}

  /** Some have been written, and the terminal has deleted them all. */
  get haveBeenRead(): boolean {
    return this.paths.length > 0 && !this.paths.some((path) => existsSync(path));
  }

  /** Gives the name to send, or undefined if the file cannot be written. */
  write(pixels: Uint8Array): string | undefined {
    const name = NAME_PREFIX + crypto.randomUUID();
    const path = join(this.medium === 's' ? SHARED_MEMORY_FOLDER : tmpdir(), name);
    if (this.paths.length === 0) process.on('exit', this.clear);
    this.paths.push(path);
    if (this.paths.length > MAX_FILES) remove(this.paths.shift()!);
    try {
      writeFileSync(path, pixels, { flag: 'wx', mode: 0o600 });
      return this.medium === 's' ? `/${name}` : path;
    } catch {
      this.clear();
      return undefined;
    }
  }

  readonly clear = (): void => {
    process.off('exit', this.clear);
    for (const path of this.paths.splice(0)) remove(path);
  };
}

function remove(path: string): void {
  try {
    unlinkSync(path);
  } catch {
    // The terminal has taken it.
  }
}
