import type { MediaCodecList } from '../../codec/list/media-codec-list.js';
import { describeInput, readsStdin } from '../../datasource/input-name.js';
import type { CodecEnvironment } from '../../omx/omx-node.js';
import { OutputFile } from '../../output/output-file.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import { MediaPlayer } from '../../player/media-player.js';
import { ExitCode } from '../command.js';
import { loadCodecList } from '../load-codec-list.js';
import { checkOutputFiles } from '../output-guards.js';
import { expandInputs } from '../playlist/expand-inputs.js';
import { Playlist } from '../playlist/playlist.js';
import { listenForQuit, type Quit } from '../quit-signal.js';
import { openTerminal, terminalEnvironment, warnerOn } from '../terminal-environment.js';
import { attachInterface, whileOpening } from './attach-interface.js';
import { checkPlayOptions, type PlayOptions } from './play-options.js';
import { currentOutputs, openOutputs, type PlayOutputs } from './play-outputs.js';
import { PlayReport } from './play-report.js';
import { PlaylistPlayer } from './playlist-player.js';
import { loadSubtitles } from './subtitle-options.js';

/** What lasts from the first item to the last. */
interface PlayRun {
  readonly options: PlayOptions;
  readonly codecList: MediaCodecList;
  readonly environment: CodecEnvironment;
  readonly terminal: Terminal;
  readonly quit: Quit;
  readonly outputs: PlayOutputs;
  readonly report: PlayReport;
}

/** Plays each item in turn, and exits. One that fails is reported and skipped. */
export async function play(inputs: readonly string[], options: PlayOptions): Promise<never> {
  const codecList = loadCodecList(options.codecsXml);
  const chosen = checkPlayOptions(options, codecList);
  const terminal = openTerminal(options, { keysFromStdin: !inputs.some(readsStdin) });
  const quit = listenForQuit(terminal);
  const endOpening = whileOpening(terminal, quit);
  const { items, lists } = await expandInputs(inputs, quit.signal);
  const read = [...inputs, ...items.map(({ input }) => input), ...lists, ...(options.sub ?? []), ...codecList.files];
  // No file is created before this.
  checkOutputFiles(chosen.written, read);
  const environment = await terminalEnvironment(options, codecList, terminal);
  const statsFile = options.stats === undefined ? undefined : await OutputFile.create(options.stats);
  const outputs = await openOutputs(chosen, options, terminal);
  const run = { options, codecList, environment, terminal, quit, outputs, report: new PlayReport(terminal, statsFile) };
  const list = createPlaylistPlayer(new Playlist(items, options), run);
  endOpening();
  const detach = attachInterface({ terminal, list, quit, ...outputs });
  await list.run();
  await detach();
  await closeOutputs(run);
  return exit(run);
}

function createPlaylistPlayer(playlist: Playlist, run: PlayRun): PlaylistPlayer {
  const { options, codecList, environment, terminal, quit, outputs, report } = run;
  const { untimed = false, codec: forced, prefer, softOnly, aid: audioTrackNumber } = options;
  const preferences = { forced, prefer, softOnly };
  const shared = { environment, codecList, preferences, stats: report.stats, untimed, audioTrackNumber };
  const { picture } = outputs;
  const warn = warnerOn(terminal);
  const list = new PlaylistPlayer(playlist, options, {
    quit: quit.signal,
    createPlayer: ({ input }) =>
      new MediaPlayer({ ...shared, outputs: currentOutputs(outputs) })
        .on('warning', (message) => warn(`${describeInput(input)}: ${message}`))
        .on('renderingStart', () => report.onRenderingStart()),
    setUp: async (player, { input }) => {
      await loadSubtitles(player, input, options, picture.window !== undefined || terminal.columns !== undefined);
      // The picture may have moved while the item was opening.
      if (picture.surface) player.setOutputSurface(picture.surface);
    },
    onFailure: ({ input }, error) => report.onItemFailure(input, error),
  });
  list.started.add(({ item, player }) => {
    if (list.settings.loops && !player.isSeekable)
      warn(`${describeInput(item.input)}: it cannot seek, so it plays once`);
  });
  return list;
}

async function closeOutputs({ outputs, report, quit }: PlayRun): Promise<void> {
  const current = currentOutputs(outputs);
  // Closing empties an output file that exists. An input that is mistyped, or never answers, must not cost the user that.
  const nothingPlayed = (report.hasFailures || quit.signal.aborted) && !report.hasDecoded;
  const toClose = nothingPlayed ? [] : [current.surface, current.audioOutput];
  const closings = [...toClose.map(async (output) => output?.close()), report.writeStats(current)];
  for (const closing of await Promise.allSettled(closings)) {
    if (closing.status === 'rejected') report.onClosingFailure(closing.reason);
  }
}

async function exit({ terminal, quit, report }: PlayRun): Promise<never> {
  await terminal.close();
  await new Promise((resolve) => process.stderr.write('', resolve));
  if (quit.signal.reason === ExitCode.INTERRUPTED) process.exit(ExitCode.INTERRUPTED);
  process.exit(report.hasFailures ? ExitCode.FAILED : ExitCode.DONE);
}
