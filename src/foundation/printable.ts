/** Control characters, line and paragraph separators, and the marks that reorder text. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Makes text from a file or a user safe to show as one line of a terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => ('\t\n\r'.includes(character) ? ' ' : '\ufffd'));
}

/** A tag may be megabytes long, and laying text out measures all of it. */
const MAX_EXCERPT_LENGTH = 500;

/** As `printable`, for text of which a screen can show only the start. */
export function printableExcerpt(text: string): string {
  return printable(text.slice(0, MAX_EXCERPT_LENGTH));
}
