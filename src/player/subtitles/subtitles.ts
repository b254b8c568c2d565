import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { MediaExtractor } from '../../container/media-extractor.js';
import { describeInput, shortInputName } from '../../datasource/input-name.js';
import type { Clock } from '../../foundation/clock.js';
import { describeError, withContext } from '../../foundation/errors.js';
import type { Caption } from '../../media/timed-text.js';
import { findSubtitleFiles, openSubtitleFile } from './external-subtitles.js';
import {
  automaticChoice,
  embeddedSubtitles,
  Priority,
  type SubtitleEntry,
  type SubtitleSource,
  type SubtitleTrack,
} from './subtitle-tracks.js';
import type { TimedTextDriver } from './timed-text-driver.js';

export interface SubtitlesHost {
  readonly clock: Clock;
  /** Undefined while a seek is under way. */
  positionUs(): number | undefined;
  onTimedText(captions: readonly Caption[]): void;
  onWarning(message: string): void;
}

/** The subtitle tracks of the input that a MediaPlayer has prepared. None shows until one is selected. */
export class Subtitles {
  /** What shows now, as the latest `timedText` event gave it. */
  captions: readonly Caption[] = [];
  private entries: SubtitleEntry[] = [];
  private selection: { readonly entry: SubtitleEntry; driver?: TimedTextDriver } | undefined;
  /** Aborted when the input is closed. */
  private lifetime = new AbortController();

  constructor(private readonly host: SubtitlesHost) {}

  get tracks(): SubtitleTrack[] {
    return this.entries.map(({ track }) => track);
  }

  get selected(): SubtitleTrack | undefined {
    return this.selection?.entry.track;
  }

  /** The one to show unless the user says otherwise: a file that was added, else one that the input marks. */
  get automatic(): SubtitleTrack | undefined {
    return automaticChoice(this.entries)?.track;
  }

  /** Starts over with the tracks of an input, or with none. MediaPlayer calls it. */
  setInput(extractor: MediaExtractor | undefined): void {
    this.lifetime.abort();
    this.lifetime = new AbortController();
    this.entries = extractor ? embeddedSubtitles(extractor) : [];
    void this.select(undefined);
  }

  /** Reads a path or URL now, and rejects with a MediaError that names it if it holds no subtitles. */
  async addFile(input: string, encoding?: string): Promise<void> {
    const { entries } = this;
    const source = await this.openFile(input, encoding);
    const track = { id: entries.length + 1, title: shortInputName(input), isExternal: true };
    entries.push({ track, priority: Priority.NAMED, open: () => Promise.resolve(source) });
  }

  /** Lists the subtitle files that are named after `input`. Each is read when it is first selected. */
  async addFilesBeside(input: string, encoding?: string): Promise<void> {
    const { entries } = this;
    for (const { path, language } of await findSubtitleFiles(input)) {
      let opening: Promise<SubtitleSource> | undefined;
      const track = { id: entries.length + 1, language, title: basename(path), isExternal: true };
      entries.push({ track, priority: Priority.BESIDE, open: () => (opening ??= this.openFile(path, encoding)) });
    }
  }

  /** Undefined selects none. Never rejects: a track that cannot be shown gives a warning, and none is then selected. */
  async select(id: number | undefined): Promise<void> {
    this.selection?.driver?.stop();
    const entry = this.entries.find(({ track }) => track.id === id);
    const wasSelected = this.selection !== undefined;
    const selection: Subtitles['selection'] = (this.selection = entry && { entry });
    if (wasSelected || selection) this.host.onTimedText((this.captions = []));
    if (id === undefined) return;
    const fail = (error: unknown): void => {
      if (this.selection !== selection) return;
      void this.select(undefined);
      this.host.onWarning(`cannot show subtitle track ${id}: ${describeError(error)}`);
    };
    if (!selection || !entry?.open) return fail(entry?.track.problem ?? `it has ${this.entries.length || 'none'}`);
    try {
      const [source, { TimedTextDriver }] = await Promise.all([entry.open(), import('./timed-text-driver.js')]);
      if (this.selection !== selection) return;
      selection.driver = new TimedTextDriver(source, {
        clock: this.host.clock,
        positionUs: () => this.host.positionUs(),
        onCaptions: (captions) => this.show(captions),
        onFailure: fail,
      });
    } catch (error) {
      fail(error);
    }
  }

  private show(captions: readonly Caption[]): void {
    if (isDeepStrictEqual(captions, this.captions)) return;
    this.captions = captions;
    this.host.onTimedText(captions);
  }

  private openFile(input: string, encoding: string | undefined): Promise<SubtitleSource> {
    const name = describeInput(input);
    const warn = (message: string): void => this.host.onWarning(`${name}: ${message}`);
    return openSubtitleFile(input, { encoding, signal: this.lifetime.signal, warn }).catch((thrown: unknown) => {
      throw withContext(name, thrown);
    });
  }
}
