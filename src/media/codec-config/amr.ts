/** By frame type, with the header (RFC 4867, section 5). 0 marks a type that is not used. */
export const AMR_NB_FRAME_BYTES: readonly number[] = [13, 14, 16, 18, 20, 21, 27, 32, 6, 7, 6, 6, 0, 0, 0, 1];
export const AMR_WB_FRAME_BYTES: readonly number[] = [18, 24, 33, 37, 41, 47, 51, 59, 61, 6, 0, 0, 0, 0, 1, 1];
