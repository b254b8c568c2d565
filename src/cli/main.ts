import { Command, CommanderError, Option } from 'commander';
import { describeError } from '../foundation/errors.js';
import { printable } from '../foundation/printable.js';
import { ExitCode, UsageError } from './command.js';
import type { ListCodecsOptions } from './list-codecs-command.js';
import type { PlayOptions } from './play-options.js';
import type { ProbeOptions } from './probe-command.js';
import { addRecordFlags, type RecordOptions } from './record-flags.js';
import type { RepairOptions } from './repair-command.js';
import { withSubtitleFlags } from './subtitle-options.js';
import { parseTime } from './time-text.js';

const program = new Command('acodec')
  .description("A media player for the terminal, on Android's Stagefright architecture")
  .exitOverride()
  .configureOutput({
    outputError: (text, write) => write(`acodec: ${printable(text.trim().replace(/^error: /, ''))}\n`),
  });

function addCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('--trace', 'print every state change of the pipeline')
    .option('--trace-file <file>', 'write state changes and buffer hand-overs as JSON lines')
    .option('--codecs-xml <file>', 'use this media_codecs.xml');
}

function withComponentChoice(command: Command): Command {
  return command
    .option('--codec <name>', 'force a component (repeatable)', (name, names: string[] | undefined) => [
      ...(names ?? []),
      name,
    ])
    .addOption(new Option('--prefer <kind>', 'try these components first').choices(['soft', 'ffmpeg']));
}

/** Not for recording, since it is ffmpeg that captures. */
function withCodecChoice(command: Command): Command {
  return withComponentChoice(command).option('--soft-only', 'never start ffmpeg');
}

withSubtitleFlags(withCodecChoice(addCommand('play', 'play video and sound')))
  .argument('<input...>', 'files, http(s) URLs, or - for standard input, played in turn')
  .option(
    '--vo <output>',
    'picture: auto, blocks, ascii, kitty, iterm2, sixel, sdl, null, y4m:FILE or md5:FILE',
    'auto',
  )
  .option('--ao <output>', 'sound: auto, pulse, sdl, speaker, null or wav:FILE', 'auto')
  .option('--start <time>', 'begin here, such as 90, 1.5 or 1:30', parseTime)
  .option('--duration <time>', 'play this much', parseTime)
  .option('--untimed', 'as fast as it decodes, dropping nothing')
  .option('--no-video', 'leave the picture out')
  .option('--no-audio', 'leave the sound out')
  .option('--stats <file>', 'write figures as JSON at exit')
  .addHelpText('after', '\nKeys: space pauses, left and right seek 5 s, up and down 60 s, q quits.')
  .action(async (inputs: string[], options: PlayOptions) => {
    await (await import('./play-command.js')).play(inputs, options);
  });

withCodecChoice(addCommand('probe', 'tell what an input holds, and which component would decode each track'))
  .argument('<input>', 'a file, an http(s) URL, or - for standard input')
  .option('--json', 'print JSON')
  .action(async (input: string, options: ProbeOptions) => {
    await (await import('./probe-command.js')).probe(input, options);
  });

addRecordFlags(withComponentChoice(addCommand('record', 'record a camera, a screen or a microphone'))).action(
  async (options: RecordOptions) => {
    await (await import('./record-command.js')).record(options);
  },
);

addCommand('list-devices', 'list the cameras, screens and microphones')
  .option('--json', 'print JSON')
  .action(async (options: { json?: boolean }) => {
    await (await import('./list-devices-command.js')).listDevices(options);
  });

addCommand('list-codecs', 'list the components, in order of choice')
  .option('--json', 'print JSON')
  .option('--all', 'include those that no plugin provides')
  .option('--type <mime>', 'only those for this type, such as video/avc')
  .action(async (options: ListCodecsOptions) => {
    await (await import('./list-codecs-command.js')).listCodecs(options);
  });

addCommand('repair', 'make an ordinary copy of an interrupted MP4, Matroska, WebM or WAV recording')
  .argument('<file>', 'the recording, which is only read')
  .option('-o, --output <file>', 'the copy (default: NAME.repaired.EXT beside the recording)')
  .option('--force', 'replace the copy if it exists')
  .action(async (input: string, options: RepairOptions) => {
    await (await import('./repair-command.js')).repair(input, options);
  });

function exitWith(error: unknown): never {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? ExitCode.DONE : ExitCode.USAGE);
  // At exit, so that it follows the restoring of the terminal.
  process.on('exit', () => process.stderr.write(`acodec: ${printable(describeError(error))}\n`));
  process.exit(error instanceof UsageError ? ExitCode.USAGE : ExitCode.FAILED);
}

process.on('uncaughtException', exitWith);
await program.parseAsync().catch(exitWith);
