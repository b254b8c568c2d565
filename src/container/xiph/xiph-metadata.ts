import { ByteReader, latin1 } from '../../foundation/byte-reader.js';
import { unlessMalformed } from '../../foundation/errors.js';
import { US_PER_SECOND } from '../../foundation/time.js';
import { FlacBlockType } from '../../media/codec-config/flac-blocks.js';
import { CoverChoice, FRONT_COVER_TYPE } from '../cover-art.js';
import type { Chapter, CoverArt, MediaMetadata } from '../media-extractor.js';
import { MAX_TEXT_BYTES } from '../metadata-limits.js';

const MAX_COMMENTS = 10_000;
const MAX_KEY_BYTES = 256;
const TAG_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    albumartist: 'album_artist',
    'album artist': 'album_artist',
    tracknumber: 'track',
    discnumber: 'disc',
    description: 'comment',
  }),
);

/** Gathers Vorbis comments and FLAC pictures, as Vorbis, Opus and FLAC carry them. Damage loses only what follows it. */
export class XiphMetadata implements MediaMetadata {
  readonly tags = new Map<string, string>();
  /** What a FLAC encoder notes for speakers in other than the usual places. */
  channelMask: number | undefined;
  private readonly covers = new CoverChoice();
  private commentCount = 0;
  private readonly chapterTimesUs = new Map<number, number>();
  private readonly chapterTitles = new Map<number, string>();

  get coverArt(): CoverArt | undefined {
    return this.covers.best;
  }

  /** Counted from the start of the sound. */
  get chapters(): Chapter[] {
    return [...this.chapterTimesUs]
      .map(([number, startUs]) => ({ startUs, title: this.chapterTitles.get(number) ?? '' }))
      .sort((a, b) => a.startUs - b.startUs);
  }

  addFlacBlock(type: number, body: Uint8Array): void {
    if (type === FlacBlockType.COMMENTS) this.addComments(body);
    else if (type === FlacBlockType.PICTURE) this.addPicture(body);
  }

  /** `data` starts at the length of the vendor string. */
  addComments(data: Uint8Array): void {
    unlessMalformed(() => {
      const reader = new ByteReader(data, 'its comments', true);
      reader.skip(reader.u32());
      for (let left = reader.u32(); left > 0 && this.commentCount++ < MAX_COMMENTS; left--) {
        const comment = reader.bytes(reader.u32());
        const equals = comment.subarray(0, MAX_KEY_BYTES).indexOf('='.charCodeAt(0));
        if (equals > 0) this.addComment(latin1(comment, 0, equals).toLowerCase(), comment.subarray(equals + 1));
      }
    });
  }

  private addComment(key: string, bytes: Uint8Array): void {
    if (key === 'metadata_block_picture') return this.addPicture(Buffer.from(latin1(bytes), 'base64'));
    if (key === 'coverart' || bytes.length === 0 || bytes.length > MAX_TEXT_BYTES) return;
    const value = new TextDecoder().decode(bytes);
    const [, chapter, isTitle] = /^chapter(\d+)(name)?$/.exec(key) ?? [];
    if (chapter && isTitle) {
      this.chapterTitles.set(Number(chapter), value);
    } else if (chapter) {
      const clock = /^(\d{1,4}):(\d\d?):(\d\d?(?:\.\d+)?)$/.exec(value.trim());
      const seconds = clock?.slice(1).reduce((sum, part) => sum * 60 + Number(part), 0);
      if (seconds !== undefined) this.chapterTimesUs.set(Number(chapter), Math.round(seconds * US_PER_SECOND));
    } else if (key === 'waveformatextensible_channel_mask') {
      this.channelMask = Number(value) >>> 0 || undefined;
    } else {
      const name = TAG_NAMES.get(key) ?? key;
      const earlier = this.tags.get(name);
      this.tags.set(name, earlier === undefined || earlier === value ? value : `${earlier}; ${value}`);
    }
  }

  private addPicture(block: Uint8Array): void {
    unlessMalformed(() => {
      const reader = new ByteReader(block, 'its picture');
      const isFrontCover = reader.u32() === FRONT_COVER_TYPE;
      const mime = reader.latin1(reader.u32());
      // The description; then width, height, depth and palette size.
      reader.skip(reader.u32() + 16);
      this.covers.offer(reader.bytes(reader.u32()), isFrontCover, mime);
    });
  }
}
