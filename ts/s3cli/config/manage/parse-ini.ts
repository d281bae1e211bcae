import { configError } from '../config-error.js';

export type IniSections = Map<string, Map<string, string>>;

/** Reads AWS's config and credentials files. Names are in lower case; one nested below `s3 =` is `s3.NAME`. */
export function parseIni(text: string, file: string): IniSections {
  const sections: IniSections = new Map();
  let section: Map<string, string> | undefined;
  let parent: { name: string; indent: number } | undefined;
  for (const [index, whole] of text.split('\n').entries()) {
    const line = whole.split(/(?:^|\s)[#;]/)[0].trim();
    if (line === '') continue;
    const header = /^\[([^\]]*)\](?:[#;].*)?$/.exec(line)?.[1];
    if (header !== undefined) {
      const name = header.trim().replace(/\s+/, ' ');
      section = sections.get(name) ?? new Map();
      sections.set(name, section);
      parent = undefined;
      continue;
    }
    const split = line.search(/[=:]/);
    if (!section || split < 1) {
      throw configError('This line is not a [section], or a name = value in one', 'Correct this line', {
        File: file,
        Line: `${index + 1}`,
      });
    }
    const [name, value] = [line.slice(0, split).trim().toLowerCase(), line.slice(split + 1).trim()];
    const indent = whole.search(/\S/);
    if (parent && indent <= parent.indent) parent = undefined;
    if (value !== '') section.set(parent ? `${parent.name}.${name}` : name, value.replace(/^(["'])(.*)\1$/, '$2'));
    else parent ??= { name, indent };
  }
  return sections;
}
