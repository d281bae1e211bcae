import { printable } from '../../text/index.js';

/** HTML that is safe to put into a page as it is. Make it with `html`. */
export class Markup {
  constructor(readonly source: string) {}
}

/** `false` and `undefined` leave nothing, so that a part can depend on a condition. */
export type Content = Markup | string | number | false | undefined | Content[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

function toSource(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(toSource).join('');
  if (content === false || content === undefined) return '';
  return printable(String(content), '\n\t').replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/**
 * A template whose values stay text, between tags and in quoted attributes, unless they are themselves made by `html`.
 * Control characters are written as escapes. The template's own line breaks and indents become one line break.
 */
export function html(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.map((part, index) => part.replace(/\n\s+/g, '\n') + toSource(values[index])).join(''));
}
