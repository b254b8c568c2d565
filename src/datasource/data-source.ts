/** Bytes by position. Every failure is a MediaError whose message leaves the source's name to the caller. */
export interface DataSource {
  /** Undefined while it is not known. */
  readonly sizeBytes: number | undefined;
  /** If not, extractors read it from start to end, going back only a little. */
  readonly seekable: boolean;

  /** Reads at least one byte into `target` and gives the count, which may be short. Gives 0 only at the end. */
  readAt(position: number, target: Uint8Array): Promise<number>;

  /** Also ends any read that is waiting, with a rejection. Calling it again does nothing. */
  close(): Promise<void>;
}
