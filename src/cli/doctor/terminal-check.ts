import { Terminal } from '../../output/terminal/terminal.js';
import { waitAtMost } from '../../foundation/wait-at-most.js';
import { probeGraphics, type GraphicsSupport } from '../../output/video/graphics-probe.js';
import { colorDepth } from '../../output/video/color-depth.js';
import { openTerminalSurface } from '../../output/video/open-terminal-surface.js';
import { lacks, works, type Finding } from './finding.js';

const ANSWER_PATIENCE_MS = 1500;

/** Asks the terminal what a play would, and draws nothing. */
export async function checkTerminal(interrupt: () => void): Promise<Finding[]> {
  const terminal = Terminal.open({ keysFromStdin: true });
  try {
    if (!terminal.canDraw) {
      const remedy = 'run acodec doctor in a terminal, with no pipe; or play with --vo sdl';
      return [lacks('terminal', 'standard output is no terminal that can draw', remedy)];
    }
    terminal.onKey((key) => key === 'ctrl+c' && interrupt());
    // Its name tells what --vo auto chooses, once it has its answers. They come before those to the questions below.
    const surface = await openTerminalSurface('auto', { terminal, untimed: false, warn: () => undefined });
    let support: GraphicsSupport | undefined;
    const measured = terminal.askCellShape();
    const probed = probeGraphics(terminal, process.env).then((answer) => (support = answer));
    await waitAtMost(ANSWER_PATIENCE_MS, Promise.all([measured, probed]));
    await surface.close();
    return [identity(terminal, support), colors(), graphics(surface.name, support)];
  } finally {
    await terminal.close();
  }
}

function identity(terminal: Terminal, support: GraphicsSupport | undefined): Finding {
  const { columns, rows, cellPixels } = terminal.pictureArea;
  const cells = cellPixels ? ` of ${cellPixels.width}x${cellPixels.height} pixels` : '';
  const detail = `${support?.name ?? process.env.TERM ?? 'unnamed'}, ${columns}x${rows} cells${cells}`;
  return support
    ? works('terminal', detail)
    : lacks('terminal', `${detail}; it answers no questions`, 'name its graphics yourself, as in --vo sixel');
}

function colors(): Finding {
  if (process.env.NO_COLOR)
    return lacks('colours', 'none, since NO_COLOR is set', 'unset it, or play with --vo blocks');
  return colorDepth(process.env) === 24
    ? works('colours', '24 bits')
    : lacks('colours', '256', 'if the terminal has 24 bits, set FORCE_COLOR=3');
}

function graphics(protocol: string, support: GraphicsSupport | undefined): Finding {
  if (protocol !== 'blocks' && protocol !== 'ascii') return works('graphics', `pixels, with the ${protocol} protocol`);
  const remedy =
    support?.name === 'tmux'
      ? 'in kitty or Ghostty, set -g allow-passthrough on; else play outside tmux, or with --vo sdl'
      : 'use a terminal with kitty, iTerm2 or sixel graphics, or --vo sdl';
  return lacks('graphics', 'none, so pictures are drawn with characters', remedy);
}
