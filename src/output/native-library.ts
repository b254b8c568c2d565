import { createRequire } from 'node:module';
import type Koffi from 'koffi';

/** An opaque pointer. */
export type Handle = object;

/**
 * The package's entry point loads https and crypto, for its installer, which takes ten times as long as the addon. All
 * that it adds is deprecated names, so it is needed only to find an addon that lies elsewhere, as on musl.
 */
function loadKoffi(): typeof Koffi {
  const load = createRequire(import.meta.url);
  try {
    return load(`koffi/build/koffi/${process.platform}_${process.arch}/koffi.node`) as typeof Koffi;
  } catch {
    return load('koffi') as typeof Koffi;
  }
}

export const koffi = loadKoffi();

/** The loader of macOS looks in neither Homebrew's folders nor MacPorts'. */
const FOLDERS = process.platform === 'darwin' ? ['', '/opt/homebrew/lib/', '/usr/local/lib/', '/opt/local/lib/'] : [''];
/** By name. koffi unloads a library that nothing refers to, and a lost device asks for its library again and again. */
const loaded = new Map<string, Koffi.IKoffiLib>();

/** Undefined if it is not installed. The other Unix systems use the name for Linux. */
export function loadLibrary(names: Partial<Record<'linux' | 'darwin' | 'win32', string>>): Koffi.IKoffiLib | undefined {
  const { platform } = process;
  const name = names[platform === 'darwin' || platform === 'win32' ? platform : 'linux'];
  if (name === undefined) return undefined;
  for (const folder of FOLDERS) {
    try {
      if (!loaded.has(name)) loaded.set(name, koffi.load(`${folder}${name}`));
    } catch {
      // It may be in the next folder.
    }
  }
  return loaded.get(name);
}
