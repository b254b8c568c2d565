import type { SourceReader } from '../../datasource/source-reader.js';
import { MediaError, unlessMalformed } from '../../foundation/errors.js';
import { ticksToUs } from '../../foundation/time.js';
import type { ExtractorContext, MediaExtractor } from '../media-extractor.js';
import { loadBox, readBoxHeader, readWideField, type Box, type BoxHeader } from './boxes.js';
import { FragmentIndex } from './fragment-index.js';
import { FragmentReader } from './fragment-reader.js';
import type { Fragment } from './fragment.js';
import { readMovie, type Mp4Track } from './movie.js';
import { Mp4Extractor } from './mp4-extractor.js';
import { readTimescale } from './track-header.js';
import { surveyTracks } from './track-survey.js';

export async function openMp4(context: ExtractorContext): Promise<MediaExtractor> {
  const { reader, warn } = context;
  const { moov, header } = await findMovie(reader);
  const tracks = readMovie(moov, warn);
  const playable = tracks.filter(({ formats }) => formats.length > 0);
  // A later edit may go back to any part of the file.
  if (playable.some(({ edits }) => edits.length > 1)) await makeSeekable(reader);
  const mvex = moov.find('mvex');
  const fragments =
    mvex && new FragmentReader(reader, mvex, [...playable, ...tracks.filter(({ textFormat }) => textFormat)]);
  const index = new FragmentIndex(asFragment(header, playable, mvex !== undefined), fragments, playable);
  const surveys = await surveyTracks(reader, playable, index);
  if (surveys.size > 0 && [...surveys.values()].every(({ isEmpty }) => isEmpty)) {
    warn('it describes its tracks but holds no media, as the first segment of a stream does');
  }
  const statedDurationUs = unlessMalformed(() => readStatedDurationUs(moov));
  return new Mp4Extractor(context, { moov, tracks, surveys, index, statedDurationUs });
}

async function findMovie(reader: SourceReader): Promise<{ moov: Box; header: BoxHeader }> {
  let holdsItems = false;
  for (let header = await readBoxHeader(reader, 0); header; header = await readBoxHeader(reader, header.end)) {
    if (header.type === 'moof') {
      throw new MediaError('malformed', 'it is one segment of a stream, with no index; play its playlist');
    }
    if (header.type === 'mdat' && header.end > header.payloadStart) await makeSeekable(reader);
    holdsItems ||= header.type === 'meta';
    const moov = header.type === 'moov' ? await loadBox(reader, header) : undefined;
    if (moov) return { moov, header };
  }
  // HEIF and AVIF keep their index in a meta box.
  if (holdsItems) throw new MediaError('unsupported', 'it is a still picture');
  throw new MediaError(
    'malformed',
    'its index (the moov box) is missing or cut short, as after an interrupted recording or download',
  );
}

async function makeSeekable({ source }: SourceReader): Promise<void> {
  if (!source.seekable) await source.keepEverything?.();
}

function asFragment({ start, end }: BoxHeader, tracks: readonly Mp4Track[], isFragmented: boolean): Fragment {
  const filled = tracks.filter(({ samples }) => samples.length > 0);
  const lastPositions = isFragmented
    ? filled.map(({ samples }) => samples.at(samples.length - 1)?.position ?? end)
    : [];
  return {
    start,
    end,
    dataEnd: Math.max(end, ...lastPositions),
    lists: new Map(filled.map(({ id, samples }) => [id, [samples]])),
    endTimes: new Map(filled.map(({ id, samples }) => [id, samples.endTime])),
    isTimed: true,
  };
}

/** What mehd says of a fragmented file. */
function readStatedDurationUs(moov: Box): number | undefined {
  const mehd = moov.find('mvex', 'mehd')?.full();
  const ticks = mehd && readWideField(mehd.reader, mehd.version);
  return ticks ? ticksToUs(ticks, readTimescale(moov.require('mvhd'))) : undefined;
}
