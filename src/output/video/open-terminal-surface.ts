import type { Surface } from '../../media/surface.js';
import type { Terminal } from '../terminal/terminal.js';
import { waitAtMost } from '../../foundation/wait-at-most.js';
import { colorDepth } from './color-depth.js';
import { probeGraphics, type GraphicsSupport } from './graphics-probe.js';
import type { ImageRenderer } from './image-renderer.js';
import { AsciiRenderer } from './renderers/ascii-renderer.js';
import { BlocksRenderer } from './renderers/blocks-renderer.js';
import { Iterm2Renderer } from './renderers/iterm2-renderer.js';
import { KittyRenderer } from './renderers/kitty-renderer.js';
import { SixelRenderer } from './renderers/sixel/sixel-renderer.js';
import { TmuxKittyRenderer } from './renderers/tmux-kitty-renderer.js';
import { TerminalSurface } from './terminal-surface.js';

/** After this the picture starts without the terminal's answer, and changes over if one comes. */
const ANSWER_PATIENCE_MS = 100;
/** These may answer the kitty query too, but JPEG in their own protocol takes far fewer bytes. */
const ITERM2_TERMINALS = ['iterm2', 'wezterm'];

type Env = NodeJS.ProcessEnv;
type Protocol = keyof typeof RENDERERS;

const RENDERERS = {
  blocks: (_, env) => new BlocksRenderer(colorDepth(env)),
  ascii: () => new AsciiRenderer(),
  kitty: ({ name, kitty }) =>
    name === 'tmux' && kitty?.medium ? new TmuxKittyRenderer(kitty.medium) : new KittyRenderer(kitty?.medium),
  iterm2: () => new Iterm2Renderer(),
  sixel: ({ sixel }) => new SixelRenderer(sixel),
} satisfies Record<string, (support: GraphicsSupport, env: Env) => ImageRenderer>;

export interface TerminalSurfaceOptions {
  readonly terminal: Terminal;
  readonly untimed: boolean;
  readonly warn: (message: string) => void;
}

/** A protocol that is named is used whatever the terminal says of itself, unless tmux would swallow it. */
export async function openTerminalSurface(
  wanted: Protocol | 'auto',
  { terminal, untimed, warn }: TerminalSurfaceOptions,
  env: Env = process.env,
): Promise<Surface> {
  const first = firstProtocol(wanted, env);
  const surface = new TerminalSurface(RENDERERS[first]({}, env), terminal, untimed);
  const adopt = (support: GraphicsSupport): void => {
    let protocol = wanted === 'auto' ? bestProtocol(support, terminal) : wanted;
    if (wanted !== 'auto' && isSwallowedByTmux(wanted, support)) {
      warn(`this tmux does not show ${wanted} graphics, so the picture is drawn in blocks`);
      protocol = 'blocks';
    }
    if (protocol !== 'blocks' || first !== 'blocks') surface.setRenderer(RENDERERS[protocol](support, env));
  };
  const isText = first === 'ascii' || wanted === 'blocks';
  const measured = terminal.askCellShape();
  const probed = isText ? undefined : probeGraphics(terminal, env);
  const adopted = Promise.all([probed, measured]).then(([support]) => support && adopt(support));
  await waitAtMost(ANSWER_PATIENCE_MS, adopted);
  return surface;
}

/** What is drawn until the terminal has answered. */
function firstProtocol(wanted: Protocol | 'auto', env: Env): Protocol {
  if (wanted === 'auto') return env.NO_COLOR || /^vt[12]\d\d/.test(env.TERM ?? '') ? 'ascii' : 'blocks';
  // tmux would make each kitty command the title of the pane.
  return wanted === 'kitty' && env.TMUX ? 'blocks' : wanted;
}

/** For a protocol of graphics. */
function isSwallowedByTmux(protocol: Protocol, support: GraphicsSupport): boolean {
  const passes = (protocol === 'sixel' || protocol === 'kitty') && support[protocol] !== undefined;
  return support.name === 'tmux' && !passes;
}

function bestProtocol({ name = '', kitty, sixel }: GraphicsSupport, terminal: Terminal): Protocol {
  // tmux claims sixel by how it was built, whatever the terminal around it can do.
  if (name === 'tmux') return kitty ? 'kitty' : 'blocks';
  if (ITERM2_TERMINALS.includes(name)) return 'iterm2';
  if (kitty) return 'kitty';
  return sixel && terminal.pictureArea.cellPixels ? 'sixel' : 'blocks';
}
