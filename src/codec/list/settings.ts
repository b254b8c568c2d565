import { isTrue } from './grammar.js';
import { mistake, requireAttribute, type Warnings } from './mistakes.js';
import type { XmlElement } from './xml-document.js';

/** The Settings sections, under the keys that Android stores them by. A switch that is not set is off. */
export class Settings {
  readonly values = new Map<string, string>();

  constructor(private readonly warnings: Warnings) {}

  /** Reads a Setting, Domain or Variant. */
  read(element: XmlElement): void {
    const name = requireAttribute(element, 'name');
    const key = element.name === 'Setting' ? name : `${element.name.toLowerCase()}-${name}`;
    const { value, enabled, update } = element.attributes;
    const text = value ?? enabled;
    if (text === undefined || (value !== undefined && enabled !== undefined)) {
      throw mistake(element, `<${element.name}> needs either value= or enabled=`);
    }
    if (isTrue(update) && !this.values.has(key)) {
      return this.warnings.add(element, `the update of ${key} is ignored, since nothing sets it`);
    }
    const stored = enabled !== undefined || key.startsWith('supports-') ? String(Number(isTrue(text))) : text;
    const earlier = this.values.get(key) ?? stored;
    if (!isTrue(update) && earlier !== stored) {
      this.warnings.add(element, `${key} changes from ${earlier} to ${stored} without update="true"`);
    }
    this.values.set(key, stored);
  }

  isDomainOn(name: string): boolean {
    return isTrue(this.values.get(`domain-${name}`));
  }

  /** `expression` is a variant's name, or `!name`. */
  variantHolds(expression: string): boolean {
    const isNegated = expression.startsWith('!');
    return isTrue(this.values.get(`variant-${expression.slice(Number(isNegated))}`)) !== isNegated;
  }
}
