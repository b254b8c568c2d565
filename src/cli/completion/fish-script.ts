import type { FlagModel, ProgramModel, Values } from './command-model.js';

const quoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;

const FUNCTIONS = String.raw`function __acodec_in
    set -l words (commandline -opc)
    test "$words[2]" = "$argv[1]"
end

# For a command that it does not know, fish completes file names.
function __acodec_file_after_colon
    set -l parts (string match -r -- '(\w+:)(.*)' (commandline -ct)); or return
    string join \n -- $parts[2](complete -C "__acodec_unknown $parts[3]")
end
`;

function offer(values: Values): string[] {
  if (values === 'files') return ['-F'];
  const words = values.some((word) => word.endsWith(':')) ? [...values, '(__acodec_file_after_colon)'] : values;
  return words.length > 0 ? ['-f', '-a', quoted(words.join(' '))] : ['-f'];
}

export function fishScript({ flags, commands }: ProgramModel): string {
  const within = (command: string, rules: readonly string[][]): string[] =>
    rules.map((words) => `complete -c acodec -n ${quoted(`__acodec_in "${command}"`)} ${words.join(' ')}`);
  return [
    FUNCTIONS,
    ...within('', [
      ...commands.map(({ name, description }) => [...offer([name]), '-d', quoted(description)]),
      ...flags.map(flagRule),
    ]),
    ...commands.flatMap((command) => within(command.name, [offer(command.operands), ...command.flags.map(flagRule)])),
  ].join('\n');
}

function flagRule({ names, description, value }: FlagModel): string[] {
  return [
    ...names.map((name) => (name.startsWith('--') ? `-l ${name.slice(2)}` : `-s ${name.slice(1)}`)),
    ...(value ? [...(value.isOptional ? [] : ['-r']), ...offer(value.values)] : []),
    '-d',
    quoted(description),
  ];
}
