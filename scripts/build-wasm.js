import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { root } from './set-up.js';

const CACHE = join(root, '.cache', 'wasm');
// --debug keeps the functions' names, for profiles.
const FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort=', '--debug'];

/** Each folder named `assembly` is one module, which is named after the folder above it. */
function assemblyFolders() {
  return ['src', 'plugins'].flatMap((top) =>
    readdirSync(join(root, top), { recursive: true })
      .filter((path) => basename(path) === 'assembly')
      .map((path) => join(root, top, path)),
  );
}

function fingerprint(folder) {
  const hash = createHash('sha1').update(FLAGS.join(' '));
  hash.update(readFileSync(join(root, 'node_modules/assemblyscript/package.json')));
  for (const name of readdirSync(folder, { recursive: true }).sort()) {
    if (name.endsWith('.ts')) hash.update(name).update(readFileSync(join(folder, name)));
  }
  return hash.digest('hex');
}

/** A decorator on a function is not TypeScript, so the source has it as a comment, which tsc and ESLint accept. */
function readSource(name, folder) {
  const path = join(folder, name);
  return existsSync(path) ? readFileSync(path, 'utf8').replace(/^(\s*)\/\/ @inline$/gm, '$1@inline') : null;
}

async function compile(folder, output) {
  const asc = await import('assemblyscript/asc');
  const args = ['index.ts', '--baseDir', folder, '--outFile', output, ...FLAGS];
  const { error } = await asc.main(args, { readFile: readSource, stderr: process.stderr });
  if (error) throw new Error(`cannot compile ${folder}`);
}

/** Writes the WebAssembly modules to dist/, compiling those whose source has changed, and gives their names. */
export async function buildWasm() {
  mkdirSync(CACHE, { recursive: true });
  const names = [];
  for (const folder of assemblyFolders()) {
    const name = `${basename(dirname(folder))}.wasm`;
    const cached = join(CACHE, `${fingerprint(folder)}-${name}`);
    if (!existsSync(cached)) await compile(folder, cached);
    writeFileSync(join(root, 'dist', name), readFileSync(cached));
    names.push(name);
  }
  return names;
}
