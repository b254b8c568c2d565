import { printableExcerpt } from '../../foundation/printable.js';
import { CSI, DEFAULT_COLORS } from '../../output/terminal/escapes.js';
import { PALETTE, type ColorName } from '../ui/palette.js';
import type { BarRun, PlayerStatus } from './player-status.js';

const BOLD = '1';
const DIM = '2';
const color = (name: ColorName): string => `38;5;${PALETTE[name]}`;
const PHASE_COLORS = { Playing: 'green', Paused: 'yellow', Buffering: 'magenta' } as const;
const BAR_STYLES: Readonly<Record<BarRun['kind'], readonly string[]>> = {
  played: [color('accent')],
  read: [],
  ahead: [color('gray')],
  mark: [color('yellow'), BOLD],
};
/** Below this width the badges and the hint give way to the title. */
const MIN_COLUMNS = { badges: 50, hint: 70 };

function styled(text: string, codes: readonly string[]): string {
  return codes.length === 0 || process.env.NO_COLOR ? text : `${CSI}${codes.join(';')}m${text}${DEFAULT_COLORS}`;
}

/**
 * The progress bar and the row below it. They are always on show, and ink would cost a film a sixth of its CPU for them.
 * `fill` cuts or pads printable text to a width.
 */
export function statusRows(
  { phase, time, label, isNotice, badges, bar }: PlayerStatus,
  columns: number,
  fill: (text: string, columns: number) => string,
): string[] {
  const state = phase.padEnd('Playing'.length);
  const position = time ? `  ${time}  ` : '  ';
  const settings = columns >= MIN_COLUMNS.badges ? badges.map((badge) => `  ${badge}`).join('') : '';
  const hint = columns >= MIN_COLUMNS.hint && !isNotice ? '  ? keys' : '';
  const labelColumns = Math.max(0, columns - (state + position + settings + hint).length);
  const title = fill(printableExcerpt(label), labelColumns);
  return [
    bar.map(({ kind, text }) => styled(text, BAR_STYLES[kind])).join(''),
    [
      styled(state, [color(PHASE_COLORS[phase]), BOLD]),
      position,
      styled(title, isNotice ? [color('yellow'), BOLD] : [BOLD]),
      settings,
      styled(hint, [DIM]),
    ].join(''),
  ];
}
