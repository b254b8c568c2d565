const ASCII = /^[ -~]*$/;
/** The most columns that one UTF-16 unit can take. */
const WIDEST = 2;

/** Cuts printable text to one row. The width tables are slow to load, so they are fetched only when they could matter. */
export class RowFitter {
  private measure: ((text: string) => number) | undefined;
  private segmenter: Intl.Segmenter | undefined;
  private loading = false;

  /** Until `onRefined` is called, text that is not ASCII may be cut too early. */
  constructor(private readonly onRefined: () => void) {}

  fit(text: string, columns: number): string {
    if (ASCII.test(text)) return text.slice(0, columns);
    if (widthAtMost(text) <= columns) return text;
    this.load();
    const measure = this.measure ?? widthAtMost;
    const characters = this.segmenter ? Array.from(this.segmenter.segment(text), ({ segment }) => segment) : text;
    let fitted = '';
    let freeColumns = columns;
    for (const character of characters) {
      freeColumns -= ASCII.test(character) ? character.length : measure(character);
      if (freeColumns < 0) break;
      fitted += character;
    }
    return fitted;
  }

  /** Exactly `columns` wide once the tables are in: cut with an ellipsis, or padded. */
  fill(text: string, columns: number): string {
    if (columns === 0) return '';
    const fitted = this.fit(text, columns) === text ? text : `${this.fit(text, columns - 1)}…`;
    return fitted + ' '.repeat(Math.max(0, columns - this.widthOf(fitted)));
  }

  private widthOf(text: string): number {
    if (ASCII.test(text)) return text.length;
    this.load();
    return (this.measure ?? widthAtMost)(text);
  }

  private load(): void {
    if (this.loading) return;
    this.loading = true;
    void import('string-width').then(({ default: stringWidth }) => {
      this.measure = stringWidth;
      this.segmenter = new Intl.Segmenter();
      this.onRefined();
    });
  }
}

function widthAtMost(text: string): number {
  return text.length + text.replace(/[ -~]/g, '').length * (WIDEST - 1);
}
