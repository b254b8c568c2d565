/** Where a source's bytes come from, for formats that refer to their neighbours. */
export type DataLocation =
  /** `path` is absolute, and names a regular file. */
  | { readonly kind: 'file'; readonly path: string }
  /** `url` is the one that answered, after redirects, and holds no user name or password. */
  | { readonly kind: 'url'; readonly url: string };

/** A source that is not seekable can still go back this far from the furthest byte that was asked of it. */
export const STREAM_REWIND_BYTES = 16 * 1024 * 1024;

/** Bytes by position. Every failure is a MediaError whose message leaves the source's name to the caller. */
export interface DataSource {
  /** Undefined while it is not known. */
  readonly sizeBytes: number | undefined;
  /** If not, extractors read it from start to end, going back no more than STREAM_REWIND_BYTES. */
  readonly seekable: boolean;
  readonly location?: DataLocation;

  /**
   * Reads at least one byte into `target` and gives the count, which may be short. Gives 0 only at the end.
   * Calls may overlap.
   */
  readAt(position: number, target: Uint8Array): Promise<number>;

  /**
   * Makes a source that is not seekable keep all that it still has and all that follows, on disk, and so become
   * seekable. For formats whose index comes last.
   */
  keepEverything?(): Promise<void>;

  /** Rejects the reads that are waiting for a server or a writer, so that a seek need not wait too. Later reads work. */
  cancelReads?(): void;

  /** Also ends any read that is waiting, with a rejection. Calling it again does nothing. */
  close(): Promise<void>;
}

/** Bytes in order, as a pipe or one download gives them. */
export interface ByteStream {
  /** The next bytes, or undefined at the end. The caller awaits each call before the next. */
  read(): Promise<Uint8Array | undefined>;
  /** Also ends a read that is waiting. */
  close(): void;
}
