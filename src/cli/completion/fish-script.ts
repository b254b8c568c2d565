import type { FlagModel, ProgramModel, Values } from './command-model.js';

const quoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
const offer = (values: Values): string[] =>
  values === 'files' ? ['-F'] : ['-f', ...(values.length > 0 ? ['-a', quoted(values.join(' '))] : [])];

export function fishScript({ flags, commands }: ProgramModel): string {
  const within = (command: string, rules: readonly string[][]): string[] =>
    rules.map((words) => `complete -c acodec -n ${quoted(`__acodec_in "${command}"`)} ${words.join(' ')}`);
  return [
    'function __acodec_in',
    '    set -l words (commandline -opc)',
    '    test "$words[2]" = "$argv[1]"',
    'end',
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
