import { describeInput } from '../../datasource/input-name.js';
import { describeError } from '../../foundation/errors.js';
import type { OutputFile } from '../../output/output-file.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import type { PlayerOutputs } from '../../player/nu-player.js';
import { emptyStats } from '../../player/playback-stats.js';

/** How a run has gone: its failures, which are told as they happen, and the figures for --stats. */
export class PlayReport {
  /** All players count into it. */
  readonly stats = emptyStats();
  private readonly causes = new Set<string>();
  private firstFrameMs: number | null = null;

  constructor(
    private readonly terminal: Terminal,
    private readonly statsFile: OutputFile | undefined,
  ) {}

  get hasFailures(): boolean {
    return this.causes.size > 0;
  }

  get hasDecoded(): boolean {
    return this.stats.backends.size > 0;
  }

  onRenderingStart(): void {
    this.firstFrameMs ??= Math.round(performance.now());
  }

  onItemFailure(input: string, error: unknown): void {
    this.causes.add(describeError(error));
    this.terminal.log(`acodec: ${describeInput(input)}: ${describeError(error)}`);
  }

  /** An output that failed during playback fails again when it is closed, which is not told twice. */
  onClosingFailure(error: unknown): void {
    const cause = describeError(error);
    if (!this.causes.has(cause)) this.terminal.log(`acodec: ${cause}`);
    this.causes.add(cause);
  }

  async writeStats({ surface, audioOutput }: PlayerOutputs): Promise<void> {
    if (!this.statsFile) return;
    const { backends, ...counts } = this.stats;
    const summary = {
      ...counts,
      firstFrameMs: this.firstFrameMs,
      components: [...backends.keys()],
      backends: Object.fromEntries(backends),
      videoOutput: surface?.name ?? null,
      audioOutput: audioOutput?.sink.name ?? null,
    };
    await this.statsFile.write(`${JSON.stringify(summary, undefined, 2)}\n`);
    await this.statsFile.close();
  }
}
