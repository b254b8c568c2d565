import { printable } from '../foundation/printable.js';
import { printResult } from './command.js';

/** Prints what `--json` asks for. Its strings read back unchanged, and hold nothing that a terminal would obey. */
export function printJson(value: object): void {
  // JSON.stringify leaves C1 controls and the marks that reorder text as they are.
  const escape = (character: string): string =>
    printable(character) === character ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  printResult(JSON.stringify(value, undefined, 2).replace(/[^\n -~]/g, escape));
}
