import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const READ_BUFFER_BYTES = 256 * 1024;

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
  if (process.platform === 'win32') return undefined;
  const server = createServer({ pauseOnConnect: true });
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(tmpdir(), 'acodec-'));
    const path = join(folder, 's');
    await once(server.listen(path), 'listening');
    const buffer = new Uint8Array(READ_BUFFER_BYTES);
    const callback = (sizeBytes: number): boolean => {
      onData(buffer.subarray(0, sizeBytes));
      return true;
    };
    // A broken connection shows as the child's exit.
    const reader = connect({ path, onread: { buffer, callback } }).on('error', () => undefined);
    const [[writer]] = (await Promise.all([once(server, 'connection'), once(reader, 'connect')])) as [
      [Socket],
      unknown,
    ];
    return { reader, writer };
  } catch {
    return undefined;
  } finally {
    server.close();
    if (folder !== undefined) rmSync(folder, { recursive: true, force: true });
  }
}
