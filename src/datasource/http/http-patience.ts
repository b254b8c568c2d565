/** How long a server is waited for. */
export interface HttpPatience {
  /** For an answer, and for each further piece of it. */
  readonly timeoutMs: number;
  /** The pause before each attempt to resume. Any new byte starts the list again. */
  readonly retryDelaysMs: readonly number[];
}

export const DEFAULT_PATIENCE: HttpPatience = { timeoutMs: 15_000, retryDelaysMs: [0, 250, 1000, 2000, 4000, 8000] };

/** Rejects with a TimeoutError if `work` takes too long. Ending the work is up to the caller. */
export async function within<Result>(timeoutMs: number, work: Promise<Result>): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new TimeoutError(`the server sent nothing for ${timeoutMs / 1000} s`)), timeoutMs);
  });
  try {
    return await Promise.race([work, expiry]);
  } finally {
    clearTimeout(timer);
  }
}

export class TimeoutError extends Error {}
