import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { BUNDLING, HELPER_ENTRIES, REQUIRE_BANNER } from './bundling.js';
import { root } from './set-up.js';

/** Names stay, for profiles and for --trace-messages. */
const COMMON = { ...BUNDLING, minifyWhitespace: true, lineLimit: 200 };
const ONE_SCRIPT = { ...COMMON, splitting: false, format: 'cjs' };

/** Leaves out all commands but list-codecs, and the components, of which that needs only the names. */
const ONLY_LISTING = {
  name: 'only-listing',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\./ }, ({ kind, importer, path }) => {
      const isLeftOut = /(program|-plugin)\.ts$/.test(importer) && !path.includes('list-codecs');
      return kind === 'dynamic-import' && isLeftOut ? { external: true } : undefined;
    }),
};

/** commander needs node:child_process only for commands that are programs of their own. It brings node:net along. */
const COMMANDER_SPAWNS_NOTHING = {
  name: 'commander-spawns-nothing',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes(join('node_modules', 'commander')) ? { path, namespace: 'empty' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'empty' }, () => ({ contents: '' }));
  },
};

/**
 * The function that src/cli/launcher.ts compiles and calls. What is imported dynamically is still evaluated only then,
 * and unlike chunks it costs no files, and no getters between them.
 */
async function commandScript(plugins) {
  const { outputFiles } = await build({
    ...ONE_SCRIPT,
    entryPoints: ['src/cli/main.ts'],
    supported: { 'dynamic-import': false },
    define: { ...COMMON.define, 'import.meta.url': 'moduleUrl' },
    plugins,
    write: false,
  });
  const [{ text }] = outputFiles;
  // The launcher reads it as Latin-1, at half the time and memory. esbuild escapes all but regular expression literals.
  const at = text.search(/\P{ASCII}/u);
  if (at >= 0) throw new Error(`write this with new RegExp or with escapes: ${text.slice(at - 40, at + 40)}`);
  return `(function (require, moduleUrl, launcherImport) {${text}})`;
}

async function buildCommands() {
  const scripts = {
    'cli.js': await commandScript([]),
    'cli-listing.js': await commandScript([ONLY_LISTING, COMMANDER_SPAWNS_NOTHING]),
  };
  for (const [name, script] of Object.entries(scripts)) writeFileSync(join(root, 'dist', name), script);
  const buildId = createHash('sha1').update(Object.values(scripts).join()).digest('hex').slice(0, 12);
  await build({
    ...ONE_SCRIPT,
    entryPoints: ['src/cli/launcher.ts'],
    outfile: 'dist/launcher.cjs',
    define: { BUILD_ID: JSON.stringify(buildId) },
  });
  return [...Object.keys(scripts), 'launcher.cjs'];
}

async function buildHelpers() {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: HELPER_ENTRIES,
    entryNames: '[name]',
    outdir: 'dist',
    banner: REQUIRE_BANNER,
  });
  return Object.keys(metafile.outputs).map((path) => basename(path));
}

/** Bundles the command line into dist/, and gives the names of its files. */
export async function buildCli() {
  return [...(await buildHelpers()), ...(await buildCommands())];
}
