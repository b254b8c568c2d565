import type { Cancel } from './clock.js';
import { MediaError, toMediaError } from './errors.js';
import type { ALooper } from './looper.js';

/** The way back to whoever awaits a message. Only the first answer counts. */
export interface Reply<Result = void> {
  resolve(result: Result): void;
  reject(error: MediaError): void;
}

/** Told of a message as it is posted. Gives what the looper runs in place of `deliver`, which it must call once. */
export type MessageObserver = (
  posted: { readonly handler: object; readonly looper: ALooper; readonly what: string; readonly delayUs: number },
  deliver: () => void,
) => () => void;

let messageObserver: MessageObserver | undefined;

/** For tracing: `observer` sees the messages of every handler in the process, until it is replaced. */
export function observeMessages(observer: MessageObserver | undefined): void {
  messageObserver = observer;
}

/** Receives the messages of a discriminated union on a looper. A handler never runs inside its caller. */
export abstract class AHandler<Message extends { readonly what: string }> {
  private readonly unanswered = new Set<Reply<never>>();
  private unregistered = false;

  constructor(protected readonly looper: ALooper) {}

  protected abstract onMessage(message: Message): void;

  /** Called with whatever `onMessage` throws for a posted message, or the work given to `postWhenDone` rejects with. */
  protected abstract onFailure(error: MediaError): void;

  protected post(message: Message): void;
  /** With a delay, even of 0, it can be cancelled. */
  protected post(message: Message, delayUs: number): Cancel;
  protected post(message: Message, delayUs?: number): Cancel | undefined {
    const deliver = (): void => this.deliverPosted(message);
    if (delayUs !== undefined || messageObserver) return this.enqueue(message, delayUs ?? 0, deliver);
    this.looper.postNow(deliver);
    return undefined;
  }

  /** Posts a message that carries a Reply. If `onMessage` throws, the promise rejects instead of the handler failing. */
  protected request<Result = void>(build: (reply: Reply<Result>) => Message): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.unregistered) throw releasedError();
      const reply: Reply<Result> = {
        resolve: (result) => {
          this.unanswered.delete(reply);
          resolve(result);
        },
        reject: (error) => {
          this.unanswered.delete(reply);
          reject(error);
        },
      };
      this.unanswered.add(reply);
      const message = build(reply);
      this.enqueue(message, 0, () => {
        try {
          this.onMessage(message);
        } catch (error) {
          reply.reject(toMediaError(error));
        }
      });
    });
  }

  /** Brings the outcome of asynchronous work back onto the looper. */
  protected postWhenDone<Result>(
    work: Promise<Result>,
    done: (result: Result) => Message,
    failed?: (error: MediaError) => Message,
  ): void {
    work.then(
      (result) => this.post(done(result)),
      (thrown: unknown) => {
        const error = toMediaError(thrown);
        if (failed) this.post(failed(error));
        else if (!this.unregistered) this.looper.post(this, () => this.onFailure(error), 0);
      },
    );
  }

  /** Drops waiting and future messages, and rejects every request that has no answer yet. */
  protected unregister(): void {
    this.unregistered = true;
    this.looper.unregister(this);
    for (const reply of this.unanswered) reply.reject(releasedError());
  }

  private deliverPosted(message: Message): void {
    if (this.unregistered) return;
    try {
      this.onMessage(message);
    } catch (error) {
      this.onFailure(toMediaError(error));
    }
  }

  private enqueue(message: Message, delayUs: number, deliver: () => void): Cancel {
    if (this.unregistered) return () => undefined;
    const observed = messageObserver?.({ handler: this, looper: this.looper, what: message.what, delayUs }, deliver);
    return this.looper.post(this, observed ?? deliver, delayUs);
  }
}

function releasedError(): MediaError {
  return new MediaError('invalid-operation', 'it has been released');
}
