import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { throughTmux } from '../terminal/escapes.js';
import type { Terminal } from '../terminal/terminal.js';
import { FILE_MEDIA, KittyFiles, type FileMedium } from './renderers/kitty-files.js';
import { kittyQuery, QUIET } from './renderers/kitty-transfer.js';

const TMUX_PATIENCE_MS = 2000;
const READ_PATIENCE_MS = 2000;
const POLL_MS = 10;
const QUERY_ID = 34;
/** Placeholders cannot be asked about. kitty has had them since 0.28, and Ghostty always. */
const HAS_PLACEHOLDERS = /^(kitty\((0\.(2[89]|[3-9]\d)|[1-9])|ghostty)/i;

/**
 * The medium by which the terminal around tmux takes kitty images, if it does. Nothing is asked that has a reply, which
 * tmux would type into whichever pane is active. The proof is that the terminal deletes a file, as it does on reading it.
 */
export async function probeKittyThroughTmux(
  terminal: Terminal,
  env: NodeJS.ProcessEnv,
): Promise<{ medium: FileMedium } | undefined> {
  if (!(await mayShowPlaceholders(env))) return undefined;
  const stores = FILE_MEDIA.map((medium) => new KittyFiles(medium));
  const queries = stores.map((files) => kittyQuery(`${QUIET},i=${QUERY_ID}`, files));
  const read = (): FileMedium | undefined => stores.find((files) => files.haveBeenRead)?.medium;
  const wasAsked = await terminal.ask(throughTmux(queries.join('')));
  for (let waitedMs = 0; wasAsked && !read() && waitedMs < READ_PATIENCE_MS; waitedMs += POLL_MS) await sleep(POLL_MS);
  const medium = read();
  for (const files of stores) files.clear();
  return medium && { medium };
}

/** By tmux's own account. Before 3.3 it has no option, and passes everything. */
async function mayShowPlaceholders(env: NodeJS.ProcessEnv): Promise<boolean> {
  if (!env.TMUX || !env.TMUX_PANE) return false;
  const { execFile } = await import('node:child_process');
  const args = ['display-message', '-p', '-t', env.TMUX_PANE, '#{allow-passthrough}|#{client_termtype}'];
  try {
    const { stdout } = await promisify(execFile)('tmux', args, { env, timeout: TMUX_PATIENCE_MS });
    const [passthrough = '', outerName = ''] = stdout.split('|');
    return !['0', 'off'].includes(passthrough) && HAS_PLACEHOLDERS.test(outerName);
  } catch {
    // It is not on the path, or does not answer.
    return false;
  }
}
