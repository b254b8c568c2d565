import type { ContainerFormat } from './media-extractor.js';

/** At equal scores the earlier one wins. */
export const CONTAINER_FORMATS: readonly ContainerFormat[] = [];
