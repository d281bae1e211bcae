import type { Level } from './levels-of.js';
import { valuesText, walkWords } from './walk-words.js';

/** Works both when sourced and as a file named `_s3cli` on the fpath. */
export function zshScript(levels: Level[]): string {
  const item = (name: string, description: string): string => `'${name}:${description.replaceAll("'", "'\\''")}'`;
  const arms = levels.map(
    ({ id, commands, flags, argument }) => `    ${id})
      subcommands=(${commands.map(({ names, description }) => item(names[0], description)).join(' ')})
      flags=(${flags.flatMap(({ names, description }) => names.map((name) => item(name, description))).join(' ')})
      argument=${valuesText(argument)} ;;`,
  );
  return `#compdef s3cli
_s3cli() {
  local argument=:
  local -a subcommands flags typed
  typed=("\${(@)words[2,CURRENT-1]}")
  if [[ $PREFIX == --*=* ]]; then
    typed+=("\${PREFIX%%=*}")
    compset -P 1 '*='
  fi
${walkWords(levels)}
  case $level in
${arms.join('\n')}
  esac
  if [[ -z $values ]]; then
    if [[ $PREFIX == -* ]]; then _describe -t options option flags; return; fi
    if (( $#subcommands )); then _describe -t commands command subcommands; return; fi
    values=$argument
  fi
  if [[ $values == files ]]; then _files; else compadd -- \${=values#:}; fi
}
if [[ $funcstack[1] == _s3cli ]]; then _s3cli "$@"; else compdef _s3cli s3cli; fi
`;
}
