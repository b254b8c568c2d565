import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileWithCache } from './code-cache.js';

/** A hash of the bundles, which the build fills in. */
declare const BUILD_ID: string;

/** What a bundle evaluates to: see scripts/build-cli.js. Code from a cache cannot call import() itself. */
type Bundle = (
  require: (name: string) => unknown,
  moduleUrl: string,
  importModule: (url: string) => Promise<unknown>,
) => void;

/** These should answer at once, so they have a bundle without the pipeline. */
const LISTING_COMMANDS = ['--help', '-h', 'help', 'list-codecs'];

const args = process.argv.slice(2);
const path = join(__dirname, LISTING_COMMANDS.includes(args[0] ?? 'help') ? 'cli-listing.js' : 'cli.js');
const script = compileWithCache(readFileSync(path, 'latin1'), path, BUILD_ID, args);
const run = script.runInThisContext() as Bundle;
run(
  (name) => module.require(name),
  pathToFileURL(__filename).href,
  (url) => import(url),
);
