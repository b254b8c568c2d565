import { existsSync, fstatSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { cachePath, readCacheFile, writeCacheFile } from '../foundation/cache-folder.js';

const MAX_BUILDS = 4;
/** V8 crashes on damaged bytecode, so nothing is kept where Node is too old to check it (before 20.15). */
const CAN_CHECK = typeof crc32 === 'function';
const CHECKSUM_BYTES = 4;
/** By then the start is over, and V8 has not yet dropped the code that only the start ran. */
const SAVE_AFTER_MS = 2000;

/**
 * Compiles with the bytecode that earlier runs of the same command left in the user's cache folder, since compiling is
 * most of the time that a start takes. Node 20 has no such cache, and that of later versions leaves out the functions
 * that are compiled when first called.
 */
export function compileWithCache(source: string, filename: string, buildId: string, args: readonly string[]): Script {
  if (!CAN_CHECK) return new Script(source, { filename });
  const folder = cachePath('code', `${buildId}-${process.version}-${process.arch}`);
  const path = join(folder, `${crc32(args[0] ?? '')}.bin`);
  const cachedData = readBytecode(path);
  const script = new Script(source, { filename, cachedData });
  // A new kind of run compiles functions that the cache lacks, and adds them. An empty file marks each kind as done.
  const mark = join(folder, `${crc32(kindOfRun(args))}.done`);
  if (cachedData && !script.cachedDataRejected && existsSync(mark)) return script;
  afterStart(() => {
    writeBytecode(path, script.createCachedData());
    writeCacheFile(mark, '');
    removeOldBuilds(dirname(folder));
  });
  return script;
}

/** The command line without its numbers, and with file names cut down to their extensions. */
function kindOfRun(args: readonly string[]): string {
  const words = args.map((arg) => (/^[a-z-]+\d?$/.test(arg) ? arg : extname(arg).replace(/^\.\d+$/, '')));
  return [fstatSync(1).isCharacterDevice(), ...new Set(words)].join(' ');
}

/** Calls it once: shortly after the start, or at an earlier exit that is no failure, since a failure has compiled little. */
function afterStart(task: () => void): void {
  const onExit = (exitCode: number): void => (exitCode === 0 ? task() : undefined);
  process.on('exit', onExit);
  setTimeout(() => {
    process.off('exit', onExit);
    task();
  }, SAVE_AFTER_MS).unref();
}

function writeBytecode(path: string, bytecode: Buffer): void {
  const checksum = Buffer.alloc(CHECKSUM_BYTES);
  checksum.writeUInt32LE(crc32(bytecode));
  writeCacheFile(path, Buffer.concat([bytecode, checksum]));
}

function readBytecode(path: string): Buffer | undefined {
  const file = readCacheFile(path);
  if (!file || file.length <= CHECKSUM_BYTES) return undefined;
  const bytecode = file.subarray(0, -CHECKSUM_BYTES);
  return crc32(bytecode) === file.readUInt32LE(bytecode.length) ? bytecode : undefined;
}

function removeOldBuilds(parent: string): void {
  try {
    readdirSync(parent)
      .map((name) => ({ path: join(parent, name), writtenMs: statSync(join(parent, name)).mtimeMs }))
      .sort((a, b) => b.writtenMs - a.writtenMs)
      .slice(MAX_BUILDS)
      .forEach(({ path }) => rmSync(path, { recursive: true }));
  } catch {
    // Another run is clearing it too.
  }
}
