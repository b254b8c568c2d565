/** What mpv's users type, and what does the same here. */
const EQUIVALENTS: readonly (readonly [typed: RegExp, meant: string])[] = [
  [/^--sub-files?(=|$)/, '--sub'],
  [/^--sub-codepage(=|$)/, '--sub-encoding'],
  [/^--no-sub$/, '--sid no'],
  [/^--(length|end)(=|$)/, '--duration'],
  [/^--fs$/, '--fullscreen'],
  [/^--loop(-file$|(-file)?=(inf|yes)$)/, '--loop'],
  [/^--loop-playlist=(inf|yes)$/, '--loop-playlist'],
  [/^--(mute|pause|shuffle|fullscreen)=yes$/, '--$1'],
  [/^--vid=no$/, '--no-video'],
];

/** Puts a better suggestion in commander's message about an unknown option, where there is one. */
export function withMpvEquivalent(message: string): string {
  const [complaint = '', typed = ''] = /^unknown option '(.*)'/.exec(message) ?? [];
  for (const [pattern, meant] of EQUIVALENTS) {
    const match = pattern.exec(typed);
    if (match) return `${complaint} (Did you mean ${match[0].replace(pattern, meant)}?)`;
  }
  return message;
}
