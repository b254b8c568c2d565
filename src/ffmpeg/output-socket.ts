import { mkdtempSync, rmdirSync, rmSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const READ_BUFFER_BYTES = 256 * 1024;
/** A socket's path has about 100 bytes at most, and a longer one would be cut short without a word. */
const MAX_TMPDIR_BYTES = 80;

/** Stands in for a child's standard output. */
export interface OutputSocket {
  readonly reader: Socket;
  /** The end for the child. */
  readonly writer: Socket;
}

/**
 * Makes a connection whose reader has one fixed buffer, so each chunk is valid only during `onData`. A child's own pipe
 * allocates every chunk, which for raw pictures costs several times the CPU, and Node offers the fixed buffer only to
 * the side that connects. Undefined where no such socket can be made, or handed to a child.
 */
export async function openOutputSocket(onData: (chunk: Uint8Array) => void): Promise<OutputSocket | undefined> {
  if (process.platform === 'win32' || Buffer.byteLength(tmpdir()) > MAX_TMPDIR_BYTES) return undefined;
  const buffer = new Uint8Array(READ_BUFFER_BYTES);
  const callback = (sizeBytes: number): boolean => {
    onData(buffer.subarray(0, sizeBytes));
    return true;
  };
  // Every failure here closes the reader, and a later one shows as the child's exit.
  const server = createServer({ pauseOnConnect: true }).on('error', () => undefined);
  try {
    const reader = withPrivatePath((path) => {
      server.listen({ path, exclusive: true });
      return connect({ path, onread: { buffer, callback } }).on('error', () => undefined);
    });
    const writer = await new Promise<Socket | undefined>((resolve) => {
      server.on('connection', resolve).on('error', () => resolve(undefined));
      reader.on('close', () => resolve(undefined));
    });
    if (!writer) reader.destroy();
    return writer && { reader, writer };
  } catch {
    return undefined;
  } finally {
    server.close();
  }
}

/** Binding and connecting take effect at once, so the name is gone again before a signal is likely to strand it. */
function withPrivatePath<Result>(use: (path: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), 'acodec-'));
  const path = join(folder, 's');
  try {
    return use(path);
  } finally {
    // Unlike a recursive removal, this needs no descriptor.
    rmSync(path, { force: true });
    rmdirSync(folder);
  }
}
