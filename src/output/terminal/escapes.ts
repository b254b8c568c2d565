export const CSI = '\x1b[';

/** The string terminator. It ends any sequence that was cut short, and does nothing otherwise. */
export const END_OPEN_SEQUENCE = '\x1b\\';
export const BEGIN_UPDATE = `${CSI}?2026h`;
export const END_UPDATE = `${CSI}?2026l`;
export const ALTERNATE_SCREEN = `${CSI}?1049h`;
export const NORMAL_SCREEN = `${CSI}?1049l`;
export const HIDE_CURSOR = `${CSI}?25l`;
export const SHOW_CURSOR = `${CSI}?25h`;
export const WRAP_OFF = `${CSI}?7l`;
export const WRAP_ON = `${CSI}?7h`;
/** Buttons and drags, reported in the SGR form. */
export const MOUSE_ON = `${CSI}?1002h${CSI}?1006h`;
export const MOUSE_OFF = `${CSI}?1002l${CSI}?1006l`;
export const DEFAULT_COLORS = `${CSI}0m`;
export const ERASE_SCREEN = `${CSI}2J`;
export const ERASE_BELOW = `${CSI}J`;
export const ERASE_ROW = `${CSI}2K`;

/** Has tmux hand `codes` to the terminal around it, unread. */
export function throughTmux(codes: string): string {
  return `\x1bPtmux;${codes.replaceAll('\x1b', '\x1b\x1b')}${END_OPEN_SEQUENCE}`;
}

/** Rows count from 0. */
export function moveToRow(row: number): string {
  return `${CSI}${row + 1}H`;
}
