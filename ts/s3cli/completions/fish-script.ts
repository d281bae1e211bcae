import type { Level, Values } from './levels-of.js';

export function fishScript(levels: Level[]): string {
  const quote = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  const offer = (values: Values): string => (values === 'files' ? '-F' : `-f -a '${values.join(' ')}'`);
  const arm = (id: string, names: string[], action: string): string =>
    `            case ${names.map((name) => `${id}:${name}`).join(' ')}\n                ${action}`;
  const arms = levels.flatMap(({ id, commands, flags }) => {
    const valued = flags.flatMap(({ names, values }) => (values ? names : []));
    return [
      ...commands.map((command) => arm(id, command.names, `set level ${command.id}`)),
      ...(valued.length > 0 ? [arm(id, valued, 'set awaited 1')] : []),
    ];
  });
  const rules = levels.flatMap(({ id, commands, flags, argument }) =>
    [
      ...commands.map(({ names, description }) => `-a ${names[0]} -d ${quote(description)}`),
      ...flags.map(({ names, description, values }) => {
        const forms = names.map((name) => (name.startsWith('--') ? `-l ${name.slice(2)}` : `-s ${name.slice(1)}`));
        return `${forms.join(' ')}${values ? ` -r ${offer(values)}` : ''} -d ${quote(description)}`;
      }),
      ...(argument.length > 0 ? [offer(argument)] : []),
    ].map((rule) => `complete -c s3cli -n '__s3cli_at ${id}' ${rule}`),
  );
  return `function __s3cli_at
    set -l level s3cli
    set -l awaited 0
    for word in (commandline -opc)[2..-1]
        if test $awaited = 1
            set awaited 0
            continue
        end
        switch "$level:$word"
${arms.join('\n')}
        end
    end
    test $level = $argv[1]
end
complete -c s3cli -e
complete -c s3cli -f
${rules.join('\n')}
`;
}
