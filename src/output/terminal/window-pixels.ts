import type { Size } from '../../media/media-format.js';

const TIOCGWINSZ = process.platform === 'linux' ? 0x5413 : 0x40087468;

/** The size of the text area as the kernel has it, which Node does not pass on. It is 0 by 0 where nobody has set it. */
export async function windowPixels(fd: number): Promise<Size | undefined> {
  if (process.platform === 'win32') return undefined;
  try {
    const { koffi } = await import('../native-library.js');
    const ioctl = koffi.load(null).func('int ioctl(int, unsigned long, ...)');
    const winsize = new Uint16Array(4);
    const [, , width = 0, height = 0] = ioctl(fd, TIOCGWINSZ, 'void *', winsize) === 0 ? winsize : [];
    return { width, height };
  } catch {
    // koffi has no binary for this system.
    return undefined;
  }
}
