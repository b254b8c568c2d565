import { MediaError } from '../../foundation/errors.js';
import type { XmlElement } from './xml-document.js';

const MAX_WARNINGS = 30;

/** A mistake that ends the reading. */
export function mistake({ location }: XmlElement, message: string): MediaError {
  return new MediaError('malformed', `${location}: ${message}`);
}

/** An attribute without which the element means nothing. */
export function requireAttribute(element: XmlElement, attribute: string): string {
  const value = element.attributes[attribute];
  if (!value) throw mistake(element, `<${element.name}> needs ${attribute}=`);
  return value;
}

/** Collects the mistakes after which the reading goes on. */
export class Warnings {
  private readonly groups = new Map<string, { line: string; repeats: number }>();

  /** Of the warnings in one `group`, the first is spelled out and the rest are counted. */
  add({ location }: XmlElement, message: string, group = message): void {
    const known = this.groups.get(group);
    if (known) known.repeats++;
    else this.groups.set(group, { line: `${location}: ${message}`, repeats: 0 });
  }

  lines(): string[] {
    const lines = [...this.groups.values()].map(({ line, repeats }) =>
      repeats > 0 ? `${line} (and ${repeats} more like it)` : line,
    );
    if (lines.length <= MAX_WARNINGS) return lines;
    return [...lines.slice(0, MAX_WARNINGS), `${lines.length - MAX_WARNINGS} more warnings are not shown`];
  }
}
