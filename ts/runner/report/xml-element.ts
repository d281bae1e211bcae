import { printable } from '../../text/index.js';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
/** Markup, and the characters that would make a CI service obey a report on stdout. */
const IN_TEXT = /[&<>\r]|:(?=:)|\[(?<=##(?:vso|teamcity)?\[)/g;
/** A parser turns literal line ends and tabs in an attribute into spaces. */
const IN_ATTRIBUTE = /[&<>"\r\n\t]|\[(?<=##(?:vso|teamcity)?\[)/g;

/** XML cannot hold most control characters or half a surrogate pair even as references, so they become visible escapes. */
function encode(text: string, special: RegExp): string {
  return printable(text, '\n\r\t')
    .replace(/[\p{Cs}\ufffe\uffff]/gu, (found) => `\\u${found.charCodeAt(0).toString(16)}`)
    .replace(special, (found) => ENTITIES[found] ?? `&#${found.charCodeAt(0)};`);
}

/** Writes an element around text, or around a list of elements. Attributes without a value are left out. */
export function xmlElement(
  name: string,
  attributes: Record<string, string | number | undefined>,
  content: string | string[] = '',
): string {
  const pairs = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${encode(String(value), IN_ATTRIBUTE)}"`,
  );
  const start = `<${name}${pairs.join('')}`;
  if (content.length === 0) return `${start}/>`;
  return `${start}>${typeof content === 'string' ? encode(content, IN_TEXT) : `\n${content.join('\n')}\n`}</${name}>`;
}
