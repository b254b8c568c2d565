/** In bits: the 256-colour palette, or any colour. */
export type ColorDepth = 8 | 24;

/** ssh does not pass COLORTERM on, so 24 bits are assumed of all but the terminals known to lack them. */
export function colorDepth({
  FORCE_COLOR,
  COLORTERM = '',
  TERM = '',
  TERM_PROGRAM,
  STY,
}: NodeJS.ProcessEnv): ColorDepth {
  if (FORCE_COLOR === '2') return 8;
  if (FORCE_COLOR === '3') return 24;
  // GNU screen inherits the COLORTERM of the terminal around it.
  if (STY) return 8;
  if (/^(truecolor|24bit)$/.test(COLORTERM)) return 24;
  return TERM_PROGRAM === 'Apple_Terminal' || TERM.startsWith('rxvt') ? 8 : 24;
}
