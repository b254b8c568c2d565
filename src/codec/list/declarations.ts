import { dirname, resolve } from 'node:path';
import { componentFor } from './android-names.js';
import { readDetails, type Detail } from './details.js';
import { isTrue, listedWords, SECTIONS } from './grammar.js';
import { mistake, requireAttribute, type Warnings } from './mistakes.js';
import { Settings } from './settings.js';
import type { XmlElement } from './xml-document.js';

/** What `minsdk` is held against: Android 14, whose grammar this is. */
const API_LEVEL = 34;

export interface DeclaredType {
  readonly mime: string;
  readonly details: Detail[];
  /** Details that count only while one of the expressions holds. */
  readonly variants: { readonly expressions: readonly string[]; readonly details: readonly Detail[] }[];
}

/** A codec as the files leave it, before the settings are applied. */
export interface DeclaredCodec {
  readonly name: string;
  readonly encoder: boolean;
  /** By the type in lower case. */
  readonly types: Map<string, DeclaredType>;
  readonly aliases: Set<string>;
  readonly quirks: Set<string>;
  readonly attributes: Set<string>;
  readonly domains: Set<string>;
  variants: readonly string[];
  rank?: number;
  modulePath?: string;
  /** What switched it off. A domain that is on overrides this. */
  disabledBy?: string;
}

/** Gathers what the sections declare, applying each update to what came before it. */
export class Declarations {
  /** By name, in the order written. */
  readonly codecs = new Map<string, DeclaredCodec>();
  readonly settings: Settings;

  /** `ownFile` is the one that the user chose. */
  constructor(
    private readonly warnings: Warnings,
    private readonly ownFile: string,
  ) {
    this.settings = new Settings(warnings);
  }

  /** Takes elements that have passed `keepGrammatical`. */
  read(elements: readonly XmlElement[], section?: string): void {
    for (const element of elements) {
      if (SECTIONS.includes(element.name)) this.read(element.children, element.name);
      else if (section === 'Settings') this.settings.read(element);
      else this.readCodec(element, section === 'Encoders');
    }
  }

  private readCodec(element: XmlElement, encoder: boolean): void {
    const name = requireAttribute(element, 'name');
    const { type, update } = element.attributes;
    const isUpdate = isTrue(update);
    const codec = isUpdate ? this.codecToUpdate(element, name, encoder) : this.addCodec(element, name, encoder);
    if (!codec) return;
    let current: DeclaredType | undefined;
    if (type) current = this.openType(element, codec, type, isUpdate);
    else if (isUpdate && codec.types.size === 1) [current] = codec.types.values();
    else if (isUpdate) this.warnings.add(element, `the update of ${name} is ignored: say which type= it is for`);
    if (isUpdate && !current) return;

    applyAttributes(element, codec);
    if (element.attributes.module !== undefined) this.readModule(element, codec);
    for (const child of element.children) {
      if (child.name === 'Alias') codec.aliases.add(requireAttribute(child, 'name'));
      else if (child.name === 'Quirk') codec.quirks.add(requireAttribute(child, 'name'));
      else if (child.name === 'Attribute') addAttribute(codec, requireAttribute(child, 'name'));
      else if (child.name === 'Type') this.readType(child, codec, isUpdate);
      else if (current) this.readDetail(child, codec, current);
      else this.warnings.add(child, `<${child.name}> is ignored: it belongs in a <Type>, since ${name} has no type=`);
    }
    if (codec.types.size === 0) this.warnings.add(element, `${name} has no type, so it is never chosen`);
  }

  /** Companions and includes are merely found beside the user's file, so they get no say in what code runs. */
  private readModule(element: XmlElement, codec: DeclaredCodec): void {
    if (element.file !== this.ownFile) {
      this.warnings.add(element, `module= is ignored: only ${this.ownFile} itself may name a plugin`);
    } else if (componentFor(codec.name) !== codec.name) {
      this.warnings.add(element, `module= is ignored: ${codec.name} is Android's name for a built-in component`);
    } else {
      codec.modulePath = resolve(dirname(element.file), requireAttribute(element, 'module'));
    }
  }

  private addCodec(element: XmlElement, name: string, encoder: boolean): DeclaredCodec | undefined {
    if (this.codecs.has(name)) {
      this.warnings.add(element, `${name} is declared again without update="true", which is ignored`);
      return undefined;
    }
    const codec: DeclaredCodec = {
      name,
      encoder,
      types: new Map(),
      aliases: new Set(),
      quirks: new Set(),
      attributes: new Set(),
      domains: new Set(),
      variants: [],
      disabledBy: element.attributes.domain ? 'having no domain left' : undefined,
    };
    this.codecs.set(name, codec);
    return codec;
  }

  private codecToUpdate(element: XmlElement, name: string, encoder: boolean): DeclaredCodec | undefined {
    const codec = this.codecs.get(name);
    if (codec?.encoder === encoder) return codec;
    // A device's performance file has dozens of these, for codecs that are declared in another partition.
    const group = 'update of an unknown codec';
    const kind = encoder ? 'encoder' : 'decoder';
    this.warnings.add(element, `the update of ${name} is ignored, since no such ${kind} is declared`, group);
    return undefined;
  }

  private readType(element: XmlElement, codec: DeclaredCodec, codecIsUpdate: boolean): void {
    const isUpdate = codecIsUpdate || isTrue(element.attributes.update);
    const type = this.openType(element, codec, requireAttribute(element, 'name'), isUpdate);
    if (type) for (const child of element.children) this.readDetail(child, codec, type);
  }

  /** Finds the type for an update, and otherwise adds it. Undefined if the element is to be ignored. */
  private openType(
    element: XmlElement,
    codec: DeclaredCodec,
    mime: string,
    isUpdate: boolean,
  ): DeclaredType | undefined {
    const known = codec.types.get(mime.toLowerCase());
    if (isUpdate) {
      if (!known) this.warnings.add(element, `the update of ${codec.name} is ignored: it cannot add the type ${mime}`);
      return known;
    }
    if (known) {
      this.warnings.add(element, `${codec.name} is given the type ${mime} again, which is ignored`);
      return undefined;
    }
    const added = { mime, details: [], variants: [] };
    codec.types.set(mime.toLowerCase(), added);
    return added;
  }

  private readDetail(element: XmlElement, codec: DeclaredCodec, type: DeclaredType): void {
    if (element.name !== 'Variant') {
      type.details.push(...readDetails(element, this.warnings));
      return;
    }
    const expressions = listedWords(requireAttribute(element, 'name'));
    const unlisted = expressions.find((expression) => !codec.variants.includes(expression));
    if (unlisted !== undefined) throw mistake(element, `${unlisted} is not in the variant= of ${codec.name}`);
    type.variants.push({
      expressions,
      details: element.children.flatMap((child) => readDetails(child, this.warnings)),
    });
  }
}

function applyAttributes(element: XmlElement, codec: DeclaredCodec): void {
  const { domain, variant, enabled } = element.attributes;
  codec.rank = wholeNumber(element, 'rank') ?? codec.rank;
  // Domains add up, but an update replaces the variants, even when it names none.
  codec.variants = listedWords(variant);
  for (const word of listedWords(domain)) {
    if (word.startsWith('!')) codec.domains.delete(word.slice(1));
    else codec.domains.add(word);
  }
  const minSdk = wholeNumber(element, 'minsdk');
  if (minSdk !== undefined) codec.disabledBy = minSdk > API_LEVEL ? `minsdk="${minSdk}"` : undefined;
  else if (enabled !== undefined) codec.disabledBy = isTrue(enabled) ? undefined : `enabled="${enabled}"`;
}

function addAttribute(codec: DeclaredCodec, name: string): void {
  if (name === 'disabled') codec.disabledBy = 'the attribute "disabled"';
  else codec.attributes.add(name);
}

function wholeNumber(element: XmlElement, attribute: string): number | undefined {
  const text = element.attributes[attribute];
  if (text === undefined) return undefined;
  if (!/^\d{1,10}$/.test(text.trim())) {
    throw mistake(element, `the ${attribute} "${text}" is not a whole number of up to 10 digits`);
  }
  return Number(text);
}
