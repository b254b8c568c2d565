import { adtsFormat } from './adts/adts-format.js';
import { amrFormat } from './amr/amr-format.js';
import { flacFormat } from './flac/flac-format.js';
import { matroskaFormat } from './matroska/matroska-format.js';
import type { ContainerFormat } from './media-extractor.js';
import { mp3Format } from './mp3/mp3-format.js';
import { mp4Format } from './mp4/mp4-format.js';
import { oggFormat } from './ogg/ogg-format.js';
import { wavFormat } from './wav/wav-format.js';

/** At equal scores the earlier one wins. */
export const CONTAINER_FORMATS: readonly ContainerFormat[] = [
  mp4Format,
  wavFormat,
  matroskaFormat,
  oggFormat,
  amrFormat,
  mp3Format,
  adtsFormat,
  flacFormat,
];
