import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';

export const root = fileURLToPath(new URL('../../', import.meta.url));

export interface CodeBlock {
  page: string;
  /** The line of the opening fence, so that line N of the code is line `line + N` of the page. */
  line: number;
  language: string;
  code: string;
}

export interface Page {
  path: string;
  /** The page's lines, with those of code blocks left empty. */
  prose: string[];
  blocks: CodeBlock[];
}

export function parsePage(path: string, text: string): Page {
  const page: Page = { path, prose: [], blocks: [] };
  let open: { fence: string; indent: RegExp; block: CodeBlock } | undefined;
  for (const [index, line] of text.split(/\r?\n/).entries()) {
    const [, indent = '', fence, language = ''] = /^( *)(`{3,}|~{3,})\s*([^\s`]*)[^`]*$/.exec(line) ?? [];
    page.prose.push(open || fence ? '' : line);
    if (open && fence?.startsWith(open.fence) && !language) open = undefined;
    else if (open) open.block.code += `${line.replace(open.indent, '')}\n`;
    else if (fence) {
      const block = { page: path, line: index + 1, language, code: '' };
      open = { fence, indent: new RegExp(`^ {0,${indent.length}}`), block };
      page.blocks.push(block);
    }
  }
  if (open) throw new Error(`${path}:${open.block.line}: the code block is never closed`);
  return page;
}

export function readPages(): Page[] {
  return globSync(['*.md', 'docs/**/*.md', 'examples/**/*.md'], { cwd: root, ignore: ['**/node_modules/**'] })
    .sort()
    .map((path) => parsePage(path, readFileSync(join(root, path), 'utf8')));
}
