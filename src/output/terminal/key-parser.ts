const FINAL_KEYS: Readonly<Record<string, string>> = { A: 'up', B: 'down', C: 'right', D: 'left', H: 'home' };
const PLAIN_KEYS: Readonly<Record<string, string>> = { ' ': 'space', '\x03': 'ctrl+c', '\x1a': 'ctrl+z' };
const MAX_SEQUENCE_LENGTH = 4096;

/* eslint-disable no-control-regex -- these patterns are about control characters */
const SEQUENCE = /^\x1b(?:[[O]([0-?]*)[ -/]*([@-~])|[\]P_][^\x07\x1b]*(?:\x07|\x1b\\))/;
const UNFINISHED = /^\x1b(?:[[O][ -?]*|[\]P_][^\x03\x07\x1b]*\x1b?)?$/;
/* eslint-enable no-control-regex */

/** Splits terminal input into key names, across reads. The terminal's own replies never come out as keys. */
export class KeyParser {
  private pending = '';

  push(text: string): string[] {
    const keys: string[] = [];
    let input = this.pending + text;
    while (input && !(UNFINISHED.test(input) && input.length < MAX_SEQUENCE_LENGTH)) {
      const [sequence, parameters = '', final = ''] = SEQUENCE.exec(input) ?? [];
      const character = input.charAt(0);
      const key = sequence ? FINAL_KEYS[final] : (PLAIN_KEYS[character] ?? (character > ' ' ? character : undefined));
      if (key) keys.push(parameters === '1;2' ? `shift+${key}` : key);
      input = input.slice(sequence?.length ?? 1);
    }
    this.pending = input;
    return keys;
  }
}
