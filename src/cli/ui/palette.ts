/** Mid tones, which read on white as on black. A terminal's own yellow and cyan vanish on white. */
export const PALETTE = {
  accent: 'ansi256(32)',
  green: 'ansi256(34)',
  yellow: 'ansi256(172)',
  magenta: 'ansi256(169)',
  red: 'ansi256(196)',
  gray: 'ansi256(244)',
} as const;
