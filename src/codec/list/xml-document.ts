import { SaxesParser } from 'saxes';
import { MediaError } from '../../foundation/errors.js';

const MAX_NESTING = 16;
const MAX_VALUE_LENGTH = 1024;

export interface XmlElement {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: XmlElement[];
  readonly file: string;
  /** `file:line`, for messages. */
  readonly location: string;
}

/**
 * The root element of a document in UTF-8 or UTF-16. A failure names the file and the line.
 * `admit` sees each element as it opens, and throws to end the reading.
 */
export function parseXml(bytes: Uint8Array, path: string, admit: (element: XmlElement) => void): XmlElement {
  const top: XmlElement = { name: '', attributes: {}, children: [], file: path, location: path };
  const open = [top];
  const parser = new SaxesParser({ fileName: path, xmlns: false });
  let location = path;
  // The parser has read one character past the name, and that may have been a line break.
  parser.on('opentagstart', () => (location = `${path}:${parser.line - Number(parser.column === 0)}`));
  parser.on('opentag', ({ name, attributes }) => {
    if (open.length > MAX_NESTING) {
      throw new MediaError('limit', `${location}: elements are nested more than ${MAX_NESTING} deep`);
    }
    if ([name, ...Object.entries(attributes).flat()].some((text) => text.length > MAX_VALUE_LENGTH)) {
      throw new MediaError('limit', `${location}: a name or value is longer than ${MAX_VALUE_LENGTH} characters`);
    }
    const element = { name, attributes, children: [], file: path, location };
    admit(element);
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('error', (error) => {
    throw new MediaError('malformed', error.message);
  });
  parser.write(new TextDecoder(encodingOf(bytes)).decode(bytes)).close();
  return top.children[0]!;
}

/** By the bytes alone: an editor that changes the encoding leaves the declaration as it was. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff || second === 0) return 'utf-16le';
  return first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
}
