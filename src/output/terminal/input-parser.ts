/* eslint-disable no-control-regex -- the grammar is made of control characters */

/** A key by its name, or a whole sequence that the terminal sent of itself: a reply or a mouse report. */
export type InputEvent =
  { readonly kind: 'key'; readonly name: string } | { readonly kind: 'report'; readonly sequence: string };

const ESC = '\x1b';
const MAX_SEQUENCE_BYTES = 64 * 1024;

/** The patterns match bytes, as Latin-1. These are in order: the old mouse report, Linux's F1 to F5, CSI, SS3, strings. */
const SEQUENCE = /^\x1b(?:\[M[^]{3}|\[\[[A-E]|\[(?![M[])[0-?]*[ -/]*[@-~]|O[@-~]|[\]P_^X][^\x00-\x1f]*(?:\x07|\x1b\\))/;
const UNFINISHED_SEQUENCE = /^\x1b(?:\[M[^]{0,2}|\[\[|\[[0-?]*[ -/]*|O|[\]P_^X][^\x00-\x1f]*\x1b?)?$/;
/** The start of a sequence that a control character has broken into. */
const BROKEN_SEQUENCE = /^\x1b(?:\[[0-?]*[ -/]*|[\]P_^X][^\x00-\x1f]*)/;
const CHARACTER = /^(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x00-\x7f])/;
const UNFINISHED_CHARACTER = /^\x1b?[\xc2-\xf4][\x80-\xbf]{0,2}$/;
const SPECIAL_KEY = /^\x1b[[O](\d*)(?:;(\d+))?([A-Za-d~])$/;

type Names = Readonly<Record<string, string>>;
const CHARACTER_NAMES: Names = {
  ' ': 'space',
  '\r': 'enter',
  '\n': 'enter',
  '\t': 'tab',
  '\b': 'backspace',
  '\x7f': 'backspace',
  '\0': 'ctrl+space',
  [ESC]: 'escape',
};
const LETTER_NAMES: Names = {
  ...{ A: 'up', B: 'down', C: 'right', D: 'left', H: 'home', F: 'end', Z: 'shift+tab' },
  // rxvt
  ...{ a: 'shift+up', b: 'shift+down', c: 'shift+right', d: 'shift+left' },
};
const NUMBER_NAMES: Names = {
  1: 'home',
  2: 'insert',
  3: 'delete',
  4: 'end',
  5: 'pageup',
  6: 'pagedown',
  7: 'home',
  8: 'end',
};
const MODIFIER_BITS = { 'ctrl+': 4, 'alt+': 2, 'shift+': 1 };
/** From a control character to the key that is held with Ctrl. */
const CONTROL_BIT = 0x40;

/** Splits a terminal's input into keys and reports, however it is cut into reads. */
export class InputParser {
  private held = '';

  /** What is held back for more input: nothing, an ESC that may be the key, or the start of something longer. */
  get holds(): 'nothing' | 'escape' | 'sequence' {
    return this.held === '' ? 'nothing' : this.held === ESC ? 'escape' : 'sequence';
  }

  feed(bytes: Uint8Array): InputEvent[] {
    this.held += Buffer.from(bytes).toString('latin1');
    const events: InputEvent[] = [];
    while (this.held !== '') {
      const [length, event] = nextEvent(this.held);
      if (length === 0) break;
      this.held = this.held.slice(length);
      if (event) events.push(event);
    }
    // Keeping the introducer drops the rest of an overlong sequence too.
    if (this.held.length > MAX_SEQUENCE_BYTES) this.held = this.held.slice(0, 2) + this.held.slice(-1);
    return events;
  }

  /** No more came in time, so a lone ESC was the key, and anything else is dropped. */
  giveUp(): InputEvent[] {
    const events = this.held === ESC ? [key('escape')] : [];
    this.held = '';
    return events;
  }
}

/** How many bytes the first event takes: 0 if it is unfinished. Noise takes bytes and gives no event. */
function nextEvent(input: string): [length: number, event?: InputEvent] {
  const sequence = SEQUENCE.exec(input)?.[0];
  if (sequence) {
    const name = specialKeyName(sequence);
    return [sequence.length, name ? key(name) : { kind: 'report', sequence }];
  }
  if (UNFINISHED_SEQUENCE.test(input)) return [0];
  const broken = BROKEN_SEQUENCE.exec(input)?.[0];
  if (broken) return [broken.length];
  const altBytes = input[0] === ESC && input[1] !== ESC ? 1 : 0;
  const character = CHARACTER.exec(input.slice(altBytes))?.[0];
  if (!character) return [UNFINISHED_CHARACTER.test(input) ? 0 : 1];
  return [altBytes + character.length, key((altBytes ? 'alt+' : '') + characterName(character))];
}

function key(name: string): InputEvent {
  return { kind: 'key', name };
}

function characterName(bytes: string): string {
  if (bytes in CHARACTER_NAMES) return CHARACTER_NAMES[bytes]!;
  if (bytes < ' ') return `ctrl+${String.fromCharCode(bytes.charCodeAt(0) | CONTROL_BIT).toLowerCase()}`;
  return Buffer.from(bytes, 'latin1').toString();
}

function specialKeyName(sequence: string): string | undefined {
  const [, number = '', modifiers = '1', final = ''] = SPECIAL_KEY.exec(sequence) ?? [];
  const name = final === '~' ? NUMBER_NAMES[number] : Number(number) <= 1 ? LETTER_NAMES[final] : undefined;
  const held = Object.entries(MODIFIER_BITS).filter(([, bit]) => (Number(modifiers) - 1) & bit);
  return name && held.map(([prefix]) => prefix).join('') + name;
}
