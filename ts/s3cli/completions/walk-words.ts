import type { Level, Values } from './levels-of.js';

/** In bash and zsh, `values` holds a colon and then words, or `files`. */
export function valuesText(values: Values): string {
  return values === 'files' ? 'files' : `':${values.join(' ')}'`;
}

/** The loop that bash and zsh share. It sets `level` and, if the last word of `typed` awaits a value, `values`. */
export function walkWords(levels: Level[]): string {
  const arm = (id: string, names: string[], action: string): string =>
    `      ${names.map((name) => `${id}:${name}`).join('|')}) ${action} ;;`;
  const arms = levels.flatMap(({ id, commands, flags }) => [
    ...commands.map((command) => arm(id, command.names, `level=${command.id}`)),
    ...flags.flatMap(({ names, values }) => (values ? [arm(id, names, `values=${valuesText(values)}`)] : [])),
  ]);
  return `  local word level=s3cli values=
  for word in "\${typed[@]}"; do
    [[ $word == '=' ]] && continue
    if [[ -n $values ]]; then values=; continue; fi
    case $level:$word in
${arms.join('\n')}
    esac
  done`;
}
