// A file name is any bytes. In a string, each byte that is not UTF-8 stands as a lone surrogate, as in Python's PEP 383.
import { isUtf8 } from 'node:buffer';
// Unlike an import of node:fs/promises, this loads it only when it is used, which `--help` never does.
import { promises, readFileSync } from 'node:fs';

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;
const UTF8_LENGTHS = [1, 2, 3, 4];

export function nameFromBytes(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (isUtf8(buffer)) return buffer.toString();
  let name = '';
  for (let at = 0; at < buffer.length;) {
    const length = UTF8_LENGTHS.find((count) => isUtf8(buffer.subarray(at, at + count)));
    name += length ? buffer.toString('utf8', at, at + length) : String.fromCharCode(ESCAPE_BASE + buffer[at]!);
    at += length ?? 1;
  }
  return name;
}

/** Such a name cannot be given to a child process. On Windows, names are UTF-16 and stand for themselves. */
export const hasRawBytes = (path: string): boolean => process.platform !== 'win32' && ESCAPED_BYTE.test(path);

/** The form of a path that node:fs takes. */
export function onDisk(path: string): string | Buffer {
  if (!hasRawBytes(path)) return path;
  const toBytes = (part: string, index: number): Buffer =>
    index % 2 === 1 ? Buffer.of(part.charCodeAt(0) - ESCAPE_BASE) : Buffer.from(part);
  return Buffer.concat(path.split(ESCAPED_BYTE).map(toBytes));
}

export async function namesInFolder(path: string): Promise<string[]> {
  return (await promises.readdir(onDisk(path), 'buffer')).map(nameFromBytes);
}

export async function realName(path: string): Promise<string> {
  return nameFromBytes(await promises.realpath(onDisk(path), 'buffer'));
}

/** Node has replaced such bytes in process.argv. Only Linux tells what they were. */
export function exactArguments(): string[] {
  const args = process.argv.slice(2);
  if (process.platform !== 'linux' || !args.some((arg) => arg.includes('\ufffd'))) return args;
  try {
    return nameFromBytes(readFileSync('/proc/self/cmdline'))
      .split('\0')
      .slice(-args.length - 1, -1);
  } catch {
    return args;
  }
}
