import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, normalize } from 'node:path';
import { readCache, writeCache } from '../../foundation/disk-cache.js';
import { MediaError, withContext } from '../../foundation/errors.js';
import { builtInListPath } from './list-location.js';
import { mistake, requireAttribute, type Warnings } from './mistakes.js';
import { parseXml, type XmlElement } from './xml-document.js';

const MAX_TOTAL_MIB = 4;
const MAX_ELEMENTS = 50_000;
const MAX_INCLUDES = 64;
const MAX_INCLUDE_DEPTH = 8;
const INCLUDABLE_NAME = /^media_codecs_[\w.]*\.xml$/;
const BUILT_IN_HREF = 'acodec:media_codecs.xml';
const COMPANIONS = ['performance', 'shaping'];

/** Reads a media_codecs.xml, its companions and all that they include. */
export class CodecFiles {
  /** Every file that was read. */
  readonly paths: string[] = [];
  private bytesLeft = MAX_TOTAL_MIB * 2 ** 20;
  private elementCount = 0;
  private includeCount = 0;

  constructor(private readonly warnings: Warnings) {}

  /** The elements under the files' roots, with each Include replaced by what it names. */
  readSet(path: string): XmlElement[] {
    let elements = this.read(path, []);
    if (!elements) throw new MediaError('io', `${path}: no such file or folder`);
    for (const companion of companionsOf(path)) {
      if (!this.paths.includes(companion)) elements = elements.concat(this.read(companion, []) ?? []);
    }
    return elements;
  }

  /** Undefined if there is no such file. `includers` are the files that led here. */
  private read(path: string, includers: readonly string[]): XmlElement[] | undefined {
    const root = path === builtInListPath() ? this.parseBuiltIn(path) : this.parse(path);
    if (!root) return undefined;
    this.paths.push(path);
    if (root.name !== 'MediaCodecs' && root.name !== 'Included') {
      throw mistake(root, `the root element is <${root.name}>, and must be <MediaCodecs> or <Included>`);
    }
    return this.expand(root.children, [...includers, normalize(path)]);
  }

  private parse(path: string): XmlElement | undefined {
    const bytes = this.readBytes(path);
    if (!bytes) return undefined;
    return parseXml(bytes, path, ({ location }) => {
      if (++this.elementCount > MAX_ELEMENTS) {
        throw new MediaError('limit', `${location}: the codec list has more than ${MAX_ELEMENTS} elements`);
      }
    });
  }

  /** Nearly every command reads this one, and parsing it would be a fifth of what acodec adds to Node's start. */
  private parseBuiltIn(path: string): XmlElement | undefined {
    // An edit and a new installation alike change this time, which npm does not reset.
    const key = `codec list ${path} ${statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0}`;
    const cached = readCache(key) as XmlElement | undefined;
    if (Array.isArray(cached?.children)) return cached;
    const root = this.parse(path);
    if (root) writeCache(key, root);
    return root;
  }

  private readBytes(path: string): Uint8Array | undefined {
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats) return undefined;
      if (!stats.isFile()) throw new Error('it is not a regular file');
      this.bytesLeft -= stats.size;
      if (this.bytesLeft >= 0) return readFileSync(path);
    } catch (error) {
      throw withContext(path, error, 'io');
    }
    throw new MediaError('limit', `${path}: the codec list's files come to more than ${MAX_TOTAL_MIB} MiB`);
  }

  private expand(elements: readonly XmlElement[], chain: readonly string[]): XmlElement[] {
    const parts: XmlElement[][] = [];
    for (const element of elements) {
      if (element.name === 'Include') parts.push(this.include(element, chain));
      else if (element.children.length === 0) parts.push([element]);
      else parts.push([{ ...element, children: this.expand(element.children, chain) }]);
    }
    return parts.flat();
  }

  private include(element: XmlElement, chain: readonly string[]): XmlElement[] {
    const href = requireAttribute(element, 'href');
    if (href !== BUILT_IN_HREF && !INCLUDABLE_NAME.test(href)) {
      throw mistake(element, `"${href}" cannot be included: name it media_codecs_*.xml and put it beside this file`);
    }
    const path = href === BUILT_IN_HREF ? builtInListPath() : join(dirname(element.file), href);
    if (chain.includes(path)) throw mistake(element, `${href} includes itself`);
    if (chain.length > MAX_INCLUDE_DEPTH) {
      throw new MediaError('limit', `${element.location}: Includes are nested more than ${MAX_INCLUDE_DEPTH} deep`);
    }
    if (++this.includeCount > MAX_INCLUDES) {
      throw new MediaError('limit', `${element.location}: there are more than ${MAX_INCLUDES} Includes`);
    }
    const elements = this.read(path, chain);
    if (!elements) this.warnings.add(element, `the included ${href} is missing`);
    return elements ?? [];
  }
}

/** `media_codecs_c2.xml` goes with `media_codecs_performance_c2.xml`. A file named otherwise stands alone. */
function companionsOf(path: string): string[] {
  const ending = /^media_codecs((?:_\w+)?\.xml)$/.exec(basename(path))?.[1];
  return ending ? COMPANIONS.map((word) => join(dirname(path), `media_codecs_${word}${ending}`)) : [];
}
