import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { cachePath, writeCacheFile } from '../foundation/cache-folder.js';

const MAX_BUILDS = 4;
/** V8 crashes on damaged bytecode, so nothing is kept where Node is too old to check it (before 20.15). */
const CAN_CHECK = typeof crc32 === 'function';
const CHECKSUM_BYTES = 4;
/** By then the start is over, and V8 has not yet dropped the code that only the start ran. */
const SAVE_AFTER_MS = 2000;

/**
 * Keeps V8's bytecode in the user's cache folder, since compiling is most of the time that a start takes. Node 20 has
 * no such cache, and that of later versions leaves out the functions that are compiled when first called.
 */
export class CodeCache {
  private readonly folder: string;
  private readonly unsaved = new Map<string, Script>();

  /** Saves shortly after the start, and at an exit that is no failure: a run that failed has compiled little. */
  constructor(buildId: string) {
    this.folder = cachePath('code', `${buildId}-${process.version}-${process.arch}`);
    process.on('exit', (exitCode) => exitCode === 0 && this.save());
    setTimeout(() => this.save(), SAVE_AFTER_MS).unref();
  }

  compile(source: string, filename: string): Script {
    const path = join(this.folder, `${basename(filename)}.bin`);
    const cachedData = CAN_CHECK ? readBytecode(path) : undefined;
    const script = new Script(source, { filename, cachedData });
    if (!cachedData || script.cachedDataRejected) this.unsaved.set(path, script);
    return script;
  }

  private save(): void {
    if (this.unsaved.size === 0 || !CAN_CHECK) return;
    for (const [path, script] of this.unsaved) writeBytecode(path, script.createCachedData());
    this.unsaved.clear();
    removeOldBuilds(dirname(this.folder));
  }
}

function writeBytecode(path: string, bytecode: Buffer): void {
  const checksum = Buffer.alloc(CHECKSUM_BYTES);
  checksum.writeUInt32LE(crc32(bytecode));
  writeCacheFile(path, Buffer.concat([bytecode, checksum]));
}

function readBytecode(path: string): Buffer | undefined {
  try {
    const { uid } = statSync(path);
    // Under sudo the folder can be another user's, whose code must not run.
    if (uid !== (process.geteuid?.() ?? uid)) return undefined;
    const file = readFileSync(path);
    const bytecode = file.subarray(0, -CHECKSUM_BYTES);
    return crc32(bytecode) === file.readUInt32LE(bytecode.length) ? bytecode : undefined;
  } catch {
    return undefined;
  }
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
