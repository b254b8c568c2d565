import { TRUNCATION_WARNING } from './media-extractor.js';

/** Warns of each kind of fault in a file once, however often reading comes across it. */
export class DamageReport {
  private readonly said = new Set<string>();

  constructor(private readonly warn: (message: string) => void) {}

  damaged(): void {
    this.once('it is damaged; skipping what cannot be read');
  }

  truncated(): void {
    this.once(TRUNCATION_WARNING);
  }

  once(message: string): void {
    if (!this.said.has(message)) this.warn(message);
    this.said.add(message);
  }
}
