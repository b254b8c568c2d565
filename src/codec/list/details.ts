import type { Capabilities, Feature, Limit } from './capabilities.js';
import { isTrue } from './grammar.js';
import { parseLimit, type WrittenLimit } from './limit-values.js';
import { mistake, requireAttribute, type Warnings } from './mistakes.js';
import type { XmlElement } from './xml-document.js';

/** The limits whose `value=` Android stores as a range of one value. */
const RANGE_LIMITS =
  /^(aspect-ratio|bitrate|block-count|(measured-)?blocks-per-second|complexity|frame-rate|quality|size|performance-point-.+|measured-frame-rate-.+)$/;

/** One fact about a type, as Android stores it, with its meaning where it has one in matching. */
export interface Detail {
  readonly key: string;
  readonly value: string;
  readonly limit?: Limit;
  readonly feature?: Feature;
}

/** Reads a Limit, Feature, Mapping or Tuning. */
export function readDetails(element: XmlElement, warnings: Warnings): Detail[] {
  const name = requireAttribute(element, 'name');
  if (element.name === 'Limit') return readLimit(element, name, warnings);
  if (element.name === 'Feature') return [readFeature(element, name)];
  const prefix = element.name === 'Mapping' ? `mapping-${requireAttribute(element, 'kind')}` : 'tuning';
  return [{ key: `${prefix}-${name}`, value: requireAttribute(element, 'value') }];
}

/** Of the details with one key, the last counts. */
export function toCapabilities(written: readonly Detail[]): Capabilities {
  const details = [...new Map(written.map((detail) => [detail.key, detail])).values()];
  return {
    limits: details.flatMap(({ limit }) => limit ?? []),
    features: details.flatMap(({ feature }) => feature ?? []),
    details: Object.fromEntries(details.map(({ key, value }) => [key, value])),
  };
}

function readLimit(element: XmlElement, writtenName: string, warnings: Warnings): Detail[] {
  const { in: unit, default: usual, scale = writtenName === 'quality' ? 'linear' : undefined } = element.attributes;
  const name = unit ? `${unit.replace(/s$/, '')}-${writtenName}` : writtenName;
  const { key, ...written } = limitForm(element, name, RANGE_LIMITS.test(writtenName));
  const parsed = parseLimit(name, written);
  const isFaulty = parsed !== undefined && 'problem' in parsed;
  if (isFaulty) warnings.add(element, `the limit on ${name} is ignored: ${parsed.problem}`);
  return [
    ...(isFaulty ? [] : [{ key, value: written.value, limit: parsed }]),
    ...(usual === undefined ? [] : [{ key: `${name}-default`, value: usual }]),
    ...(scale === undefined ? [] : [{ key: `${name}-scale`, value: scale }]),
  ];
}

function limitForm(element: XmlElement, name: string, valueIsRange: boolean): WrittenLimit & { key: string } {
  const { value, range, ranges, min, max } = element.attributes;
  if ([value, range, ranges, min ?? max].filter((form) => form !== undefined).length !== 1) {
    throw mistake(element, `the limit on ${name} needs exactly one of value=, range=, ranges=, or min= and max=`);
  }
  const spans = (key: string, text: string): WrittenLimit & { key: string } => ({ key, form: 'spans', value: text });
  if (value !== undefined) return valueIsRange ? spans(`${name}-range`, `${value}-${value}`) : spans(name, value);
  if (range !== undefined) return spans(`${name}-range`, range);
  if (ranges !== undefined) return spans(`${name}-ranges`, ranges);
  if (min === undefined) return { key: `max-${name}`, form: 'max', value: max! };
  return max === undefined ? { key: `min-${name}`, form: 'min', value: min } : spans(`${name}-range`, `${min}-${max}`);
}

function readFeature(element: XmlElement, name: string): Detail {
  const { value, optional, required } = element.attributes;
  if (value !== undefined && (optional ?? required) !== undefined) {
    throw mistake(element, `the feature ${name} has value=, so it can have neither optional= nor required=`);
  }
  if (optional !== undefined && required !== undefined && isTrue(optional) === isTrue(required)) {
    throw mistake(element, `the feature ${name} must be either optional or required`);
  }
  const isRequired = isTrue(required) || (optional !== undefined && !isTrue(optional));
  return {
    key: `feature-${name}`,
    value: value ?? String(Number(isRequired)),
    feature: { name, required: isRequired },
  };
}
