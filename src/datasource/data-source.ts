/** Where the bytes are, for a demuxer that has to open them by itself. */
export type DataLocation =
  | { readonly kind: 'file'; readonly path: string }
  | { readonly kind: 'http'; readonly url: string }
  | { readonly kind: 'stream' };

/** Bytes by position. Every failure is a MediaError whose message leaves the source's name to the caller. */
export interface DataSource {
  readonly location: DataLocation;
  /** Undefined while it is not known. */
  readonly sizeBytes: number | undefined;
  /**
   * Whether any position can be read at any time. If not, reading ahead consumes what lies between, and only the
   * last STREAM_REWIND_BYTES before the furthest byte read can be read again.
   */
  readonly seekable: boolean;

  /** Reads at least one byte into `target` and gives the count, which may be short. Gives 0 only at the end. */
  readAt(position: number, target: Uint8Array): Promise<number>;

  /**
   * Makes a source that is not seekable keep all that it still has and all that follows, on disk, and so become
   * seekable. For formats whose index comes last.
   */
  keepEverything?(): Promise<void>;

  /** Also ends any read that is waiting, with a rejection. Calling it again does nothing. */
  close(): Promise<void>;
}

export const STREAM_REWIND_BYTES = 16 * 1024 * 1024;
