import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import { printable } from '../foundation/printable.js';
import type { CheckCodecOptions } from './check-codec-command.js';
import { appendValue, type CommonOptions } from './command.js';
import { SHELLS, type Shell } from './completion/shells.js';
import type { DoctorOptions } from './doctor/doctor-command.js';
import { examplesHelp, type CommandName } from './help-examples.js';
import type { ListCodecsOptions } from './list-codecs-command.js';
import { withMpvEquivalent } from './mpv-habits.js';
import { addPlayFlags } from './player/play-flags.js';
import type { PlayOptions } from './player/play-options.js';
import type { ProbeOptions } from './probe-command.js';
import { addRecordFlags, type RecordOptions } from './record/record-flags.js';
import type { RepairOptions } from './repair-command.js';
import { suggestion } from './suggest.js';
import { parseTime } from './time-text.js';
import { withTraceDetail } from './trace-detail-flags.js';
import { addTraceCommandFlags, type TraceCommandOptions } from './trace-flags.js';

/** Every command and flag. A command's own code loads only when it runs. */
export const program = new Command('acodec')
  .description("A media player and recorder for the terminal, on Android's Stagefright architecture")
  .addHelpText('after', () => examplesHelp())
  .exitOverride()
  .configureOutput({
    outputError: (text, write) => {
      write(`acodec: ${printable(withMpvEquivalent(text.trim().replace(/^error: /, '')))}\n`);
    },
  });

function addCommand(name: CommandName, description: string): Command {
  return program
    .command(name)
    .description(description)
    .addHelpText('after', () => examplesHelp(name))
    .option('--trace', 'print every state change of the pipeline')
    .option('--trace-file <file>', 'write the whole trace as JSON lines, for acodec trace')
    .option('--codecs-xml <file>', 'use this media_codecs.xml');
}

/** For the commands that run a pipeline. */
function withPipelineFlags(command: Command): Command {
  return withTraceDetail(command)
    .option('--codec <name>', 'force a component (repeatable)', appendValue)
    .addOption(new Option('--prefer <kind>', 'try these components first').choices(['soft', 'ffmpeg']));
}

/** Not for recording, since it is ffmpeg that captures. */
function withCodecChoice(command: Command): Command {
  return withPipelineFlags(command).option('--soft-only', 'never start ffmpeg');
}

addPlayFlags(withCodecChoice(addCommand('play', 'play video and sound'))).action(
  async (inputs: string[], options: PlayOptions) => {
    await (await import('./player/play-command.js')).play(inputs, options);
  },
);

withCodecChoice(addCommand('probe', 'tell what an input holds, and which component would decode each track'))
  .argument('<input>', 'a file, an http(s) URL, or - for standard input')
  .option('--json', 'print JSON')
  .action(async (input: string, options: ProbeOptions) => {
    await (await import('./probe-command.js')).probe(input, options);
  });

addRecordFlags(withPipelineFlags(addCommand('record', 'record a camera, a screen or a microphone'))).action(
  async (options: RecordOptions) => {
    await (await import('./record/record-command.js')).record(options);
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

addCommand('repair', 'make an ordinary copy of an interrupted MP4, Matroska, WebM, WAV or FLAC recording')
  .argument('<file>', 'the recording, which is only read')
  .option('-o, --output <file>', 'the copy (default: NAME.repaired.EXT beside the recording)')
  .option('--force', 'replace the copy if it exists')
  .action(async (input: string, options: RepairOptions) => {
    await (await import('./repair-command.js')).repair(input, options);
  });

addTraceCommandFlags(addCommand('trace', 'turn a trace file into a summary, diagrams or a timeline')).action(
  async (input: string, options: TraceCommandOptions) => {
    await (await import('./trace-command.js')).trace(input, options);
  },
);

addCommand('doctor', 'tell what works on this machine, and how to mend what does not')
  .option('--json', 'print JSON')
  .addOption(
    new Option('--timeout <time>', 'give up on a check after this long')
      .argParser(parseTime)
      .default(parseTime('10'), '10'),
  )
  .action(async (options: DoctorOptions) => {
    await (await import('./doctor/doctor-command.js')).doctor(options);
  });

addCommand('check-codec', 'test that components keep the contract of the plugin interface')
  .argument('[component...]', 'default: those of third-party plugins')
  .option('--sample <file>', 'feed decoders this, not a clip made by ffmpeg (repeatable)', appendValue)
  .option('--json', 'print JSON')
  .action(async (names: string[], options: CheckCodecOptions) => {
    await (await import('./check-codec-command.js')).checkCodec(names, options);
  });

addCommand('completion', 'print the script that completes commands and flags in a shell')
  .addArgument(new Argument('<shell>', 'the shell to write for').choices(SHELLS))
  .action(async (shell: Shell, options: CommonOptions) => {
    (await import('./completion/completion-command.js')).printCompletion(program, shell, options);
  });

/** commander suggests commands and flags, but not values. */
function suggestChoices(option: Option): void {
  const { argChoices } = option;
  if (!argChoices) return;
  option.argParser((value) => {
    if (argChoices.includes(value)) return value;
    throw new InvalidArgumentError(`Allowed choices are ${argChoices.join(', ')}.${suggestion(value, argChoices)}`);
  });
}

program.commands.flatMap(({ options }) => options).forEach(suggestChoices);
