import { CSI, END_OPEN_SEQUENCE } from '../terminal/escapes.js';
import type { Terminal } from '../terminal/terminal.js';
import { FILE_MEDIA, KittyFiles, type FileMedium } from './renderers/kitty-files.js';
import { kittyQuery } from './renderers/kitty-transfer.js';
import type { SixelLimits } from './renderers/sixel/sixel-renderer.js';
import { probeKittyThroughTmux } from './tmux-probe.js';

/** XTVERSION and the device attributes, which no terminal mistakes for something else. */
const IDENTITY_QUESTIONS = `${CSI}>q${CSI}c`;
const NAME_ANSWER = /^.P>\|([A-Za-z][\w.]*)/;
const ATTRIBUTES_ANSWER = /^.\[\?\d+;([\d;]*)c$/;
const SIXEL_ATTRIBUTE = '4';
/** XTSMGRAPHICS: the colour registers, and the largest image. A terminal without sixel may take it for a scroll. */
const SIXEL_QUESTIONS = `${CSI}?1;1;0S${CSI}?2;4;0S`;
const SIXEL_COLORS_ANSWER = /^.\[\?1;0;([1-9]\d*)S$/;
const SIXEL_SIZE_ANSWER = /^.\[\?2;0;([1-9]\d+);([1-9]\d+)S$/;
const KITTY_QUERY_IDS = { d: 31, s: 32, t: 33 };

/** What the terminal says that it can show. */
export interface GraphicsSupport {
  /** In lower case, without its version. */
  readonly name?: string;
  /** Under tmux it is that of the terminal around it, and always has a medium. */
  readonly kitty?: { readonly medium?: FileMedium };
  readonly sixel?: SixelLimits;
}

/** Asks in two rounds, so that no terminal gets a sequence that it would print. Pending while the terminal is silent. */
export async function probeGraphics(terminal: Terminal, env: NodeJS.ProcessEnv): Promise<GraphicsSupport> {
  const identity = (await terminal.ask(IDENTITY_QUESTIONS)) ?? [];
  const name = find(identity, NAME_ANSWER)[0]?.toLowerCase();
  const hasSixel = find(identity, ATTRIBUTES_ANSWER)[0]?.split(';').includes(SIXEL_ATTRIBUTE);
  const [sixel, kitty] = await Promise.all([
    hasSixel ? probeSixel(terminal) : undefined,
    // Those that tell no name may print the query.
    name === undefined
      ? undefined
      : name === 'tmux'
        ? probeKittyThroughTmux(terminal, env)
        : probeKitty(terminal, !env.SSH_CONNECTION),
  ]);
  return { name, sixel, kitty };
}

async function probeSixel(terminal: Terminal): Promise<SixelLimits> {
  const reports = (await terminal.ask(SIXEL_QUESTIONS)) ?? [];
  const [colors] = find(reports, SIXEL_COLORS_ANSWER).map(Number);
  const [width, height] = find(reports, SIXEL_SIZE_ANSWER).map(Number);
  return { colors, size: width && height ? { width, height } : undefined };
}

/** A medium counts only if the terminal has really read a pixel from it: it may be in a sandbox, or far away. */
async function probeKitty(terminal: Terminal, mayBeLocal: boolean): Promise<GraphicsSupport['kitty']> {
  const stores = mayBeLocal ? FILE_MEDIA.map((medium) => new KittyFiles(medium)) : [];
  const queries = [undefined, ...stores].map((files) =>
    kittyQuery(`i=${KITTY_QUERY_IDS[files?.medium ?? 'd']}`, files),
  );
  const reports = await terminal.ask(queries.join(''));
  for (const files of stores) files.clear();
  const works = (medium: FileMedium | 'd'): boolean =>
    reports?.includes(`\x1b_Gi=${KITTY_QUERY_IDS[medium]};OK${END_OPEN_SEQUENCE}`) ?? false;
  return works('d') ? { medium: FILE_MEDIA.find(works) } : undefined;
}

/** The groups of the first report that matches. */
function find(reports: readonly string[], pattern: RegExp): string[] {
  return reports.flatMap((report) => pattern.exec(report)?.slice(1) ?? []);
}
