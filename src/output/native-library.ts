import koffi from 'koffi';

/** An opaque pointer. */
export type Handle = object;

/** The loader of macOS looks in neither Homebrew's folders nor MacPorts'. */
const FOLDERS = process.platform === 'darwin' ? ['', '/opt/homebrew/lib/', '/usr/local/lib/', '/opt/local/lib/'] : [''];
/** By name. koffi unloads a library that nothing refers to, and a lost device asks for its library again and again. */
const loaded = new Map<string, koffi.IKoffiLib>();

/** Undefined if it is not installed. The other Unix systems use the name for Linux. */
export function loadLibrary(names: Partial<Record<'linux' | 'darwin' | 'win32', string>>): koffi.IKoffiLib | undefined {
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
