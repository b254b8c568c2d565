import { setTimeout as sleep } from 'node:timers/promises';
import { MediaError } from '../../foundation/errors.js';
import type { ByteStream } from '../data-source.js';
import { cancelledError } from '../waiting-reads.js';
import { isSameFile, rangeValidator, readAnswer, type HttpAnswer } from './http-answer.js';
import type { HttpClient } from './http-client.js';
import { changedError, connectionError, TransientError } from './http-errors.js';
import { TimeoutError, within, type HttpPatience } from './http-patience.js';
import { ReplayCheck } from './replay-check.js';

/** A server that is silent this many times in a row is given up on, whatever attempts are left. */
const MAX_TIMEOUTS = 2;

export interface RemoteFile {
  readonly client: HttpClient;
  readonly patience: HttpPatience;
  /** Every later answer must be about the same file. */
  readonly firstAnswer: HttpAnswer;
}

/** A remote file's bytes from a position to its end, over as many connections as that takes. */
export class Download implements ByteStream {
  private readonly closing = new AbortController();
  private readonly replayCheck: ReplayCheck | undefined;
  /** Of the next byte of `answer`. Behind `position` while bytes that were not asked for are being skipped. */
  private answerPosition = 0;

  /** `position` is that of the next byte that `read` gives. Takes over `answer`, which starts at 0. */
  constructor(
    private readonly file: RemoteFile,
    private position: number,
    private answer?: HttpAnswer,
  ) {
    const { servesRanges, isLive } = file.firstAnswer;
    if (!servesRanges && !isLive) this.replayCheck = new ReplayCheck();
  }

  async read(): Promise<Uint8Array | undefined> {
    const { signal } = this.closing;
    for (let attempt = 0, timeouts = 0; ; attempt++) {
      try {
        return await this.readNewBytes();
      } catch (thrown) {
        this.disconnect();
        const error = signal.aborted ? cancelledError() : connectionError(thrown);
        const delayMs = this.file.patience.retryDelaysMs[attempt];
        if (!(error instanceof TransientError)) throw error;
        if (error.cause instanceof TimeoutError) timeouts++;
        if (delayMs === undefined || timeouts === MAX_TIMEOUTS) {
          throw new MediaError('io', `the download broke off and could not be resumed: ${error.message}`);
        }
        await sleep(delayMs, undefined, { signal });
      }
    }
  }

  close(): void {
    this.closing.abort();
    this.disconnect();
  }

  private async readNewBytes(): Promise<Uint8Array | undefined> {
    const { patience, firstAnswer } = this.file;
    const { sizeBytes } = firstAnswer;
    while (this.position < (sizeBytes ?? Infinity)) {
      const isFresh = !this.answer;
      const { body, isPartial } = (this.answer ??= await this.connect());
      this.closing.signal.throwIfAborted();
      for (let chunk; (chunk = body && (await within(patience.timeoutMs, body.read())));) {
        const bytes = this.takeNewBytes(chunk);
        if (bytes.length > 0) return bytes;
      }
      if (sizeBytes === undefined && !isPartial) {
        if (body && this.answerPosition < this.position) throw changedError();
        break;
      }
      // A server may send less of a range than was asked for, but not nothing.
      if (isFresh || !isPartial) throw new TransientError('the server ends it before its stated size');
      this.disconnect();
    }
    // Reading the body to its end frees the connection for the next request.
    void this.answer?.body?.read().catch(() => undefined);
    return undefined;
  }

  private takeNewBytes(chunk: Uint8Array): Uint8Array {
    const skipped = chunk.subarray(0, this.position - this.answerPosition);
    if (skipped.length > 0) this.replayCheck?.verify(this.answerPosition, skipped);
    const bytes = chunk.subarray(skipped.length);
    this.replayCheck?.record(bytes);
    this.answerPosition += chunk.length;
    this.position += bytes.length;
    return bytes;
  }

  private async connect(): Promise<HttpAnswer> {
    const { client, firstAnswer } = this.file;
    const from = firstAnswer.servesRanges ? this.position : 0;
    const validator = rangeValidator(firstAnswer);
    const headers = from > 0 ? { range: `bytes=${from}-`, ...(validator && { 'if-range': validator }) } : {};
    const answer = readAnswer(await client.get(headers, this.closing.signal), from);
    // Content that is made for each request has a new date each time; the replay check is the better judge.
    const facts = this.replayCheck ? { sizeBytes: answer.sizeBytes } : answer;
    if (!firstAnswer.isLive && !isSameFile(firstAnswer, facts)) {
      answer.body?.close();
      throw changedError();
    }
    this.answerPosition = firstAnswer.isLive ? this.position : answer.start;
    return answer;
  }

  private disconnect(): void {
    this.answer?.body?.close();
    this.answer = undefined;
  }
}
