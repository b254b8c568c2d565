// What bounds the decoder's memory. media_codecs.xml declares the same sizes, but a stream may outgrow its container's.

/** The frame size of level 5.2, such as 4096x2304. */
export const MAX_MACROBLOCKS = 36_864;
export const MAX_SIDE = 8192;
/** A.3.1: frames kept for reference or for reordering, beside the one being decoded. */
export const MAX_STORED_FRAMES = 16;
/** A.3.1 allows 400. Encoders overshoot that at the finest quantizers. */
export const MAX_BYTES_PER_MACROBLOCK = 1024;
