import { extname } from 'node:path';
import { WRITER_FORMATS } from '../container/writer-formats.js';
import { MediaError } from '../foundation/errors.js';
import { OutputFiles } from '../recorder/output-files.js';

export interface OutputOptions {
  /** Replace a file that exists. Without it, that is an `io` MediaError. */
  readonly overwrite?: boolean;
}

/**
 * One file, in the container that its ending calls for. `family` narrows that to the container of one ending.
 * @internal
 */
export function outputAt(
  path: string,
  { overwrite = false }: OutputOptions,
  family?: string,
): { output: OutputFiles; types: readonly string[] } {
  const ending = extname(path).toLowerCase();
  const formats = WRITER_FORMATS.filter(({ extensions }) => family === undefined || extensions.includes(family));
  const format = formats.find(({ extensions }) => extensions.includes(ending));
  if (!format) {
    const endings = formats.flatMap(({ extensions }) => extensions).join(', ');
    throw new MediaError('unsupported', `${path} must end in one of ${endings}`);
  }
  const mayReplace = (): boolean => {
    // OutputFiles would advise the command's flag.
    if (!overwrite) throw new MediaError('io', 'it already exists; choose another name, or set overwrite');
    return true;
  };
  const output = new OutputFiles({ format, pathOf: () => path, mayReplace, skipsTakenStart: false });
  return { output, types: format.types(ending) };
}
