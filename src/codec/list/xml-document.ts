import { readFile, stat } from 'node:fs/promises';
import { SaxesParser } from 'saxes';
import { describeError, MediaError } from '../../foundation/errors.js';

const MAX_FILE_BYTES = 4 * 1024 * 1024;

export interface XmlElement {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: XmlElement[];
  /** `file:line`, for messages. */
  readonly location: string;
}

/** The root element of a file in UTF-8 or UTF-16. A failure names the file, and the line if there is one. */
export async function readXml(path: string): Promise<XmlElement> {
  let bytes: Uint8Array;
  try {
    const stats = await stat(path);
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES) throw new Error('it is not a file of at most 4 MiB');
    bytes = await readFile(path);
  } catch (error) {
    throw new MediaError('io', `${path}: ${describeError(error)}`);
  }
  const top: XmlElement = { name: '', attributes: {}, children: [], location: path };
  const open = [top];
  const parser = new SaxesParser({ fileName: path, xmlns: false });
  parser.on('opentag', ({ name, attributes }) => {
    const element = { name, attributes, children: [], location: `${path}:${parser.line}` };
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  try {
    parser.write(new TextDecoder(encodingOf(bytes)).decode(bytes)).close();
  } catch (error) {
    throw new MediaError('malformed', describeError(error));
  }
  return top.children[0]!;
}

function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff || second === 0) return 'utf-16le';
  return first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
}
