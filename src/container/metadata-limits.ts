// What a file holds beyond these is ignored.

/** Of one value or title. */
export const MAX_TEXT_BYTES = 1024 * 1024;
export const MAX_TAGS = 1024;
export const MAX_CHAPTERS = 10_000;
