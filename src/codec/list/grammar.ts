import type { Warnings } from './mistakes.js';
import type { XmlElement } from './xml-document.js';

const DETAILS = ['Limit', 'Feature', 'Mapping', 'Tuning'];
export const SECTIONS = ['Settings', 'Decoders', 'Encoders'];
const SETTING = { attributes: ['name', 'value', 'enabled', 'update'] };
/** A file that is included inside a section brings its own sections along. */
const CODEC_SECTION = { children: ['MediaCodec', ...SECTIONS] };

/** What each element may have. `Parent/Element` goes before `Element`. */
const GRAMMAR: Readonly<Record<string, { attributes?: readonly string[]; children?: readonly string[] }>> = {
  MediaCodecs: { children: SECTIONS },
  Settings: { children: ['Setting', 'Domain', 'Variant', ...SECTIONS] },
  Setting: SETTING,
  Domain: SETTING,
  'Settings/Variant': SETTING,
  Decoders: CODEC_SECTION,
  Encoders: CODEC_SECTION,
  MediaCodec: {
    attributes: ['name', 'type', 'update', 'rank', 'domain', 'variant', 'enabled', 'minsdk', 'module'],
    children: ['Alias', 'Quirk', 'Attribute', 'Type', 'Variant', ...DETAILS],
  },
  Alias: { attributes: ['name'] },
  Quirk: { attributes: ['name', 'value'] },
  Attribute: { attributes: ['name', 'value'] },
  Type: { attributes: ['name', 'update'], children: ['Variant', ...DETAILS] },
  Variant: { attributes: ['name'], children: DETAILS },
  Limit: { attributes: ['name', 'value', 'range', 'ranges', 'min', 'max', 'default', 'scale', 'in'] },
  Feature: { attributes: ['name', 'value', 'optional', 'required'] },
  Mapping: { attributes: ['name', 'kind', 'value'] },
  Tuning: { attributes: ['name', 'value'] },
};

/** Leaves out the elements that are unknown or out of place. Warns of them, and of unknown attributes. */
export function keepGrammatical(
  elements: readonly XmlElement[],
  warnings: Warnings,
  parent = 'MediaCodecs',
): XmlElement[] {
  return elements.flatMap((element) => {
    const { name } = element;
    if (!GRAMMAR[parent]?.children?.includes(name)) {
      warnings.add(element, `<${name}> does not belong in <${basenameOf(parent)}>, and is ignored`);
      return [];
    }
    const rule = `${parent}/${name}` in GRAMMAR ? `${parent}/${name}` : name;
    for (const attribute of Object.keys(element.attributes)) {
      if (!GRAMMAR[rule]?.attributes?.includes(attribute)) {
        warnings.add(element, `${attribute}= does not belong on <${name}>, and is ignored`);
      }
    }
    return [{ ...element, children: keepGrammatical(element.children, warnings, rule) }];
  });
}

/** Android's booleans: any other word is false. */
export function isTrue(text: string | undefined): boolean {
  return /^(y|yes|enabled|t|true|1)$/i.test(text ?? '');
}

/** The words of a comma-separated attribute. */
export function listedWords(text = ''): string[] {
  return text
    .split(',')
    .map((word) => word.trim())
    .filter(Boolean);
}

function basenameOf(rule: string): string {
  return rule.slice(rule.indexOf('/') + 1);
}
