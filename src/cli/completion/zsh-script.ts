import type { CommandModel, FlagModel, ProgramModel, Values } from './command-model.js';

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
const action = (values: Values): string =>
  values === 'files' ? '_files' : values.length > 0 ? `{_acodec_words ${values.join(' ')}}` : ' ';
const argumentsCall = (specs: readonly string[]): string =>
  ['_arguments -S', ...specs.map(quoted)].join(' \\\n        ');

/** Works both as a file in fpath and when sourced after compinit. */
export function zshScript({ flags, commands }: ProgramModel): string {
  const described = [
    ...commands.map(({ name, description }) => `${name}:${description}`),
    ...flags.flatMap(({ names, description }) => names.map((name) => `${name}:${description}`)),
  ];
  return `#compdef acodec

# A word that ends in a colon is followed by a file name.
_acodec_words() {
  if [[ -n \${(M)@:#*:} ]] && compset -P 1 '*:'; then _files; return; fi
  local result=1
  compadd -- \${@:#*:} && result=0
  compadd -S '' -- \${(M)@:#*:} && result=0
  return result
}

_acodec() {
  if ((CURRENT == 2)); then
    local -a described=(
      ${described.map(quoted).join('\n      ')}
    )
    _describe command described
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
${commands.map(commandCase).join('\n')}
  esac
}

if [[ $funcstack[1] == _acodec ]]; then _acodec "$@"; else compdef _acodec acodec; fi`;
}

function commandCase({ name, flags, operands }: CommandModel): string {
  const operandSpecs = operands.length > 0 ? [`*:argument:${action(operands)}`] : [];
  return `    ${name})\n      ${argumentsCall([...flags.flatMap(flagSpecs), ...operandSpecs])} ;;`;
}

/** Each begins with `*`, since commander takes any flag more than once. */
function flagSpecs({ names, description, value }: FlagModel): string[] {
  const help = `[${description.replace(/[\\[\]:]/g, '\\$&')}]`;
  if (!value) return names.map((name) => `*${name}${help}`);
  const tail = `${value.isOptional ? '::' : ':'}${value.name}:${action(value.values).replaceAll(':', '\\:')}`;
  return names.map((name) => `*${name}${name.startsWith('--') ? '=' : '+'}${help}${tail}`);
}
