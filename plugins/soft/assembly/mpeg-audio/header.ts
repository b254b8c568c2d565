/** The mode extension of a frame that is not in joint stereo. */
export const NOT_JOINT = -1;

/** What the host has read from a frame's header (ISO 11172-3 and 13818-3, 2.4.1.3). */
export class Header {
  layer: i32 = 0;
  isMpeg1: bool = false;
  sampleRate: i32 = 0;
  channelCount: i32 = 0;
  modeExtension: i32 = NOT_JOINT;
  frames: i32 = 0;
  /** 0 in free format. */
  sizeBytes: i32 = 0;
  /** After the header and its CRC. */
  sideInfoOffset: i32 = 0;
  sideInfoBytes: i32 = 0;
}
