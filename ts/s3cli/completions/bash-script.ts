import type { Level } from './levels-of.js';
import { valuesText, walkWords } from './walk-words.js';

/** Needs neither the bash-completion package nor anything newer than bash 3.2, which macOS ships. */
export function bashScript(levels: Level[]): string {
  const arms = levels.map(({ id, commands, flags, argument }) => {
    const words = commands.length > 0 ? commands.map(({ names }) => names[0]) : argument;
    return `    ${id}) flags='${flags.flatMap(({ names }) => names).join(' ')}' argument=${valuesText(words)} ;;`;
  });
  return `_s3cli() {
  local current=\${COMP_WORDS[COMP_CWORD]} flags= argument=
  local -a typed=("\${COMP_WORDS[@]:1:COMP_CWORD-1}")
  [[ $current == '=' ]] && current=
${walkWords(levels)}
  case $level in
${arms.join('\n')}
  esac
  if [[ -z $values ]]; then
    if [[ $current == -* ]]; then values=:$flags; else values=$argument; fi
  fi
  COMPREPLY=()
  if [[ $values == files ]]; then
    compopt -o default 2>/dev/null && return
    while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
  else
    COMPREPLY=($(compgen -W "\${values#:}" -- "$current"))
  fi
}
complete -F _s3cli s3cli
`;
}
