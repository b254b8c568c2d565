import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { BUNDLING, HELPER_ENTRIES } from './bundling.js';
import { root } from './set-up.js';

/** Licences that ask of a bundle only that their notice goes along. */
const PERMISSIVE = /^\(?(MIT|ISC|BSD-[23]-Clause|0BSD|Apache-2\.0|BlueOak-1\.0\.0)( OR |$)/;

async function bundledFolders() {
  const { metafile } = await build({
    ...BUNDLING,
    entryPoints: ['src/index.ts', 'src/cli/main.ts', ...HELPER_ENTRIES],
    outdir: 'dist',
    write: false,
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  // Its standard library is compiled into the WebAssembly modules.
  return [...new Set([...folders, 'node_modules/assemblyscript'])].sort().map((folder) => join(root, folder));
}

function notice(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  if (!PERMISSIVE.test(license))
    throw new Error(`${name} is under ${license}: list it in dependencies, and do not bundle it`);
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice|copying)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  const kept = join('scripts', 'licences', `${name}.txt`);
  if (texts.length === 0 && !existsSync(join(root, kept)))
    throw new Error(`${name} ships no licence; put it in ${kept}`);
  if (texts.length === 0) texts.push(readFileSync(join(root, kept), 'utf8').trim());
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

/** The notices of the packages whose code is copied into dist/. Throws for a licence that does not allow that. */
export async function bundledLicences() {
  const notices = new Set((await bundledFolders()).map(notice));
  return `${['The files in this folder hold code from these packages.', ...notices].join(`\n\n${'-'.repeat(78)}\n\n`)}\n`;
}
