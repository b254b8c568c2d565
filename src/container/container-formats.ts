import type { ContainerFormat } from './media-extractor.js';
import { mp4Format } from './mp4/mp4-format.js';
import { wavFormat } from './wav/wav-format.js';

/** At equal scores the earlier one wins. */
export const CONTAINER_FORMATS: readonly ContainerFormat[] = [mp4Format, wavFormat];
