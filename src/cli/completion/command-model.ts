import type { Argument, Command, Option } from 'commander';
import type { MediaCodecInfo } from '../../codec/list/media-codec-list.js';

/** A codec list may come from anywhere, so only names that mean nothing to a shell go into a script. */
const PLAIN_WORD = /^\w[\w.+/-]*:?$/;
const FILE_PLACEHOLDER = /^(file|input)$/;

/** File names, or these words, which may be none. A word that ends in a colon is followed by a file name. */
export type Values = 'files' | readonly string[];

export interface FlagModel {
  /** With their dashes. */
  readonly names: readonly string[];
  readonly description: string;
  /** Absent for a flag that takes none. */
  readonly value?: { readonly name: string; readonly isOptional: boolean; readonly values: Values };
}

export interface CommandModel {
  readonly name: string;
  readonly description: string;
  readonly flags: readonly FlagModel[];
  readonly operands: Values;
}

/** What there is to complete. `flags` are those that may come before a command. */
export interface ProgramModel {
  readonly flags: readonly FlagModel[];
  readonly commands: readonly CommandModel[];
}

export function describeCommands(program: Command, codecs: readonly MediaCodecInfo[]): ProgramModel {
  const help = program.createHelp();
  const flagsOf = (command: Command): FlagModel[] =>
    help.visibleOptions(command).map((option) => describeFlag(option, codecs));
  const operandsOf = (command: Command): Values => {
    const isHelp = !program.commands.includes(command);
    if (isHelp) return program.commands.map((other) => other.name());
    const [operand] = command.registeredArguments;
    return operand ? valuesOf(operand, operand.name(), codecs) : [];
  };
  const commands = help.visibleCommands(program).map((command) => ({
    name: command.name(),
    description: command.description(),
    flags: flagsOf(command),
    operands: operandsOf(command),
  }));
  return { flags: flagsOf(program), commands };
}

function describeFlag(option: Option, codecs: readonly MediaCodecInfo[]): FlagModel {
  const { short, long, description, flags, optional } = option;
  const name = /[<[]([^>\].]+)/.exec(flags)?.[1];
  const values = valuesOf(option, long === '--codec' ? 'component' : (name ?? ''), codecs);
  return {
    names: [short, long].filter((each) => each !== undefined),
    description,
    value: name === undefined ? undefined : { name, isOptional: optional, values },
  };
}

function valuesOf(
  { argChoices, description }: Option | Argument,
  placeholder: string,
  codecs: readonly MediaCodecInfo[],
): Values {
  const plain = (words: readonly string[]): string[] => [...new Set(words)].filter((word) => PLAIN_WORD.test(word));
  if (argChoices) return plain(argChoices);
  if (FILE_PLACEHOLDER.test(placeholder)) return 'files';
  if (placeholder === 'component') return plain(codecs.map(({ name }) => name));
  if (placeholder === 'mime') return plain(codecs.flatMap(({ types }) => types));
  // Values that commander cannot check, such as `wav:FILE`, are listed in the description after a colon.
  const listed = /: ((?:[\w:]+, )+[\w:]+(?: or [\w:]+)?)$/.exec(description)?.[1];
  return plain(listed?.replaceAll(':FILE', ':').split(/, | or /) ?? []);
}
