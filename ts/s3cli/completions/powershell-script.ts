import type { Level, Values } from './levels-of.js';

/** Where this offers nothing, PowerShell offers file names. Letter case counts: `-v` is not `-V`. */
export function powershellScript(levels: Level[]): string {
  // PowerShell also ends a string at a typographic quote.
  const quote = (text: string): string => `'${text.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
  const list = (values: Values): string => `@(${values === 'files' ? '' : values.map(quote).join(', ')})`;
  const entry = (names: string[], tip: string, rest: string): string =>
    `      @{ Names = ${list(names)}; Tip = ${quote(tip || names[0])}${rest} }`;
  const table = levels.map(({ id, commands, flags, argument }) => {
    const entries = [
      ...commands.map((command) => entry(command.names, command.description, `; Level = '${command.id}'`)),
      ...flags.map(({ names, description, values }) =>
        entry(names, description, values ? `; Choices = ${list(values)}` : ''),
      ),
      ...(argument === 'files' ? [] : argument.map((word) => entry([word], word, ''))),
    ];
    return `    '${id}' = @(\n${entries.join('\n')}\n    )`;
  });
  return `Register-ArgumentCompleter -Native -CommandName s3cli -ScriptBlock {
  param($current, $line, $cursor)
  $levels = @{
${table.join('\n')}
  }
  $level = 's3cli'
  $awaited = $null
  foreach ($element in ($line.CommandElements | Select-Object -Skip 1)) {
    if ($element.Extent.EndOffset -ge $cursor) { break }
    if ($awaited) { $awaited = $null; continue }
    foreach ($entry in $levels[$level]) {
      if ($entry['Names'] -cnotcontains $element.Extent.Text) { continue }
      if ($entry.ContainsKey('Level')) { $level = $entry['Level'] }
      if ($entry.ContainsKey('Choices')) { $awaited = $entry }
      break
    }
  }
  $entries = $levels[$level]
  if ($awaited) { $entries = @(foreach ($word in $awaited['Choices']) { @{ Names = @($word); Tip = $word } }) }
  foreach ($entry in $entries) {
    foreach ($name in $entry['Names']) {
      if ($name.StartsWith('-') -eq $current.StartsWith('-') -and $name.StartsWith($current)) {
        [System.Management.Automation.CompletionResult]::new($name, $name, 'ParameterValue', $entry['Tip'])
      }
    }
  }
}
`;
}
