import koffi from 'koffi';

/** An opaque pointer. */
export type Handle = object;

/** The loader of macOS looks in neither Homebrew's folders nor MacPorts'. */
const FOLDERS = process.platform === 'darwin' ? ['', '/opt/homebrew/lib/', '/usr/local/lib/', '/opt/local/lib/'] : [''];
/** koffi unloads a library that nothing refers to. */
const loaded: koffi.IKoffiLib[] = [];

/** Undefined if it is not installed. The other Unix systems use the name for Linux. */
export function loadLibrary(names: Partial<Record<'linux' | 'darwin' | 'win32', string>>): koffi.IKoffiLib | undefined {
  const { platform } = process;
  const name = names[platform === 'darwin' || platform === 'win32' ? platform : 'linux'];
  for (const folder of name ? FOLDERS : []) {
    try {
      loaded.push(koffi.load(`${folder}${name}`));
      return loaded.at(-1);
    } catch {
      continue;
    }
  }
  return undefined;
}
