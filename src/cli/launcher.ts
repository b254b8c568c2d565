import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type V8 from 'node:v8';
import { CodeCache } from './code-cache.js';

/** A hash of all chunks, which the build fills in. */
declare const BUILD_ID: string;

/** What a chunk evaluates to: see scripts/build-cli.js. Code from a cache cannot call import() itself. */
type Chunk = (
  module: { exports: unknown },
  require: (name: string) => unknown,
  moduleUrl: string,
  importModule: (url: string) => Promise<unknown>,
) => void;

// The pipeline is many small methods, and inlining them deeply costs V8 more than it saves. A V8 that had dropped the flag
// would complain of it, so only versions that have been tried get it.
const inlinesLess = process.argv[2] === 'play' && parseInt(process.versions.v8) <= 13;
if (inlinesLess)
  (module.require('node:v8') as typeof V8).setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');

// V8 rejects bytecode that was made under other flags.
const cache = new CodeCache(inlinesLess ? `${BUILD_ID}-play` : BUILD_ID);
const chunks = new Map<string, { exports: unknown }>();
const moduleUrl = pathToFileURL(__filename).href;

function load(name: string): unknown {
  if (!name.startsWith('./')) return module.require(name);
  let chunk = chunks.get(name);
  if (!chunk) {
    chunks.set(name, (chunk = { exports: {} }));
    const path = join(__dirname, 'cli', name);
    const run = cache.compile(readFileSync(path, 'utf8'), path).runInThisContext() as Chunk;
    run(chunk, load, moduleUrl, (url) => import(url));
  }
  return chunk.exports;
}

load('./main.js');
