import { Argument, type Command } from 'commander';
import type { CheckCodecOptions } from './check-codec-command.js';
import type { CommonOptions } from './command.js';
import { SHELLS, type Shell } from './completion/shells.js';
import { helpSection } from './help-examples.js';
import { program } from './program.js';

export { program };

const commonOptions = program.commands
  .map(({ options }) => options)
  .reduce((common, options) => common.filter(({ flags }) => options.some((option) => option.flags === flags)));

function addCommand(name: string, description: string, examples: Readonly<Record<string, string>>): Command {
  const rows = Object.entries(examples).map(([words, meaning]) => [`acodec ${name} ${words}`, meaning] as const);
  const command = program.command(name).description(description);
  for (const option of commonOptions) command.addOption(option);
  return command.addHelpText('after', () => helpSection('Examples', rows));
}

addCommand('check-codec', 'test that components keep the contract of the plugin interface', {
  '--codecs-xml mine.xml': 'every plugin that it names',
  '--sample a.mp3 OMX.acodec.mp3.decoder': 'one decoder, on a file of your own',
})
  .argument('[component...]', 'default: those of third-party plugins')
  .option('--sample <file>', 'feed decoders this, not a clip made by ffmpeg (repeatable)', (file, files?: string[]) => [
    ...(files ?? []),
    file,
  ])
  .option('--json', 'print JSON')
  .action(async (names: string[], options: CheckCodecOptions) => {
    await (await import('./check-codec-command.js')).checkCodec(names, options);
  });

addCommand('completion', 'print the script that completes commands and flags in a shell', {
  'bash > ~/.acodec.bash': 'and source it from ~/.bashrc',
  'zsh > ~/.zfunc/_acodec': 'with ~/.zfunc in fpath',
  'fish > ~/.config/fish/completions/acodec.fish': 'no more to do',
})
  .addArgument(new Argument('<shell>', 'the shell to write for').choices(SHELLS))
  .action(async (shell: Shell, options: CommonOptions) => {
    await (await import('./completion/completion-command.js')).printCompletion(program, shell, options);
  });
