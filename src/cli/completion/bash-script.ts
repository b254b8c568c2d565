import type { CommandModel, FlagModel, ProgramModel, Values } from './command-model.js';

const offer = (values: Values): string => (values === 'files' ? 'files=1' : `words='${values.join(' ')}'`);
const flagNames = (flags: readonly FlagModel[]): string => flags.flatMap(({ names }) => names).join(' ');

/** Needs neither the bash-completion package nor a bash newer than macOS's 3.2. */
export function bashScript({ flags, commands }: ProgramModel): string {
  return `_acodec() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} command= flags= words= files=
  COMPREPLY=()
  # bash makes a word of each = and :, as in --vo=blocks and wav:out.wav.
  [[ $current == : || $previous == : ]] && return
  [[ $current == = ]] && current=
  [[ $previous == = ]] && previous=\${COMP_WORDS[COMP_CWORD-2]}
  ((COMP_CWORD > 1)) && command=\${COMP_WORDS[1]}
  case $command in
    '') flags='${flagNames(flags)}' ${offer(commands.map(({ name }) => name))} ;;
${commands.map(commandCase).join('\n')}
  esac
  if [[ $current == -* || -z $words$files ]]; then words=$flags files=; fi
  [[ $files ]] && return
  compopt +o default 2>/dev/null
  COMPREPLY=($(compgen -W "$words" -- "$current"))
  [[ \${COMPREPLY[0]-} == *: ]] && compopt -o nospace 2>/dev/null
  return 0
}
complete -o default -F _acodec acodec`;
}

function commandCase({ name, flags, operands }: CommandModel): string {
  const valueCases = flags.flatMap(({ names, value }) => {
    if (!value) return [];
    return `        ${names.join('|')}) ${value.isOptional ? '' : 'flags= '}${offer(value.values)} ;;`;
  });
  return [
    `    ${name})`,
    `      flags='${flagNames(flags)}'`,
    '      case $previous in',
    ...valueCases,
    `        *) ${offer(operands)} ;;`,
    '      esac ;;',
  ].join('\n');
}
