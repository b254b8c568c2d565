export type MediaErrorKind =
  /** A file, pipe or connection could not be read or written. */
  | 'io'
  /** The data breaks the rules of its format. */
  | 'malformed'
  /** The data is valid, but uses something that this part does not handle. */
  | 'unsupported'
  | 'encrypted'
  /** A size, count or depth is past a documented limit. */
  | 'limit'
  /** A program, library or device that is needed is not there. */
  | 'unavailable'
  /** A component failed while it was running. */
  | 'codec'
  /** A call or a buffer hand-over that the current state does not allow. */
  | 'invalid-operation'
  /** A fault in acodec itself. */
  | 'internal';

/** The command and the library are separate bundles, so a plugin that imports the library has a second MediaError. */
const BRAND = Symbol.for('acodec.MediaError');

/** Every failure that acodec reports. The message is one line: the cause and, where there is one, the remedy. */
export class MediaError extends Error {
  override readonly name = 'MediaError';

  static {
    Object.defineProperty(this.prototype, BRAND, { value: true });
  }

  /** Holds for the errors of every copy of acodec. A subclass is matched as usual. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (!Object.hasOwn(this.prototype, BRAND)) return Function.prototype[Symbol.hasInstance].call(this, value);
    return value instanceof Error && BRAND in value;
  }

  constructor(
    readonly kind: MediaErrorKind,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

const SYSTEM_ERROR_TEXT: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'it already exists',
  EFBIG: 'the file has reached the largest size allowed',
  EIO: 'the device reported an input/output error',
  EISDIR: 'it is a folder',
  ELOOP: 'its symbolic links form a loop',
  EMFILE: 'too many files are open',
  ENAMETOOLONG: 'the name is too long',
  ENOENT: 'no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a part of the path is not a folder',
  EPERM: 'permission denied',
  EPIPE: 'the reader closed the pipe',
  EROFS: 'the file system is read-only',
};

/** The `code` of a Node system error, such as `ENOENT`. */
export function systemErrorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** The cause of any thrown value, in plain words. */
export function describeError(error: unknown): string {
  return SYSTEM_ERROR_TEXT[systemErrorCode(error) ?? ''] ?? (error instanceof Error ? error.message : String(error));
}

/** Passes a MediaError through, and wraps anything else as `kind`. */
export function toMediaError(error: unknown, kind: MediaErrorKind = 'internal'): MediaError {
  return error instanceof MediaError ? error : new MediaError(kind, describeError(error), { cause: error });
}

/** As `toMediaError`, with what it concerns before its message: `a.mp4: it is empty`. */
export function withContext(context: string, cause: unknown, otherKind?: MediaErrorKind): MediaError {
  const { kind, message } = toMediaError(cause, otherKind);
  return new MediaError(kind, `${context}: ${message}`, { cause });
}

export function cannotWrite(path: string, cause: unknown): MediaError {
  return new MediaError('io', `cannot write ${path}: ${describeError(cause)}`, { cause });
}

export const cannotWriteStdout = (cause: unknown): MediaError => cannotWrite('to standard output', cause);

/** For a `catch`: gives undefined for a `malformed` MediaError, and throws anything else on. */
export function ignoreMalformed(error: unknown): undefined {
  if (error instanceof MediaError && error.kind === 'malformed') return undefined;
  throw error;
}

/** Gives undefined in place of a `malformed` error, for the parts that a file can be played without. */
export function unlessMalformed<Result>(parse: () => Result): Result | undefined {
  try {
    return parse();
  } catch (error) {
    return ignoreMalformed(error);
  }
}
