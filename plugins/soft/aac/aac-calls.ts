/** The exports of `assembly/aac/`. Channels go by their place in the output. */
export interface AacCalls {
  aacOpen(): void;
  aacSelectBands(sampleRate: number): void;
  /** The bit reader has a new packet. */
  aacRestartNoise(): void;
  /** These two read an element after its tag. */
  aacReadSingle(channel: number): void;
  aacReadPair(leftChannel: number): void;
  /** Puts out a block at `firstFrame`. The channels that have no bit in `channelsRead` die away. */
  aacSynthesize(channelCount: number, channelsRead: number, firstFrame: number): void;
  aacFlush(): void;
}
