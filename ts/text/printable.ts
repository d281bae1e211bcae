/** Control characters, and the marks that reorder text on screen. */
const UNPRINTABLE = /[^ -~\xa0-\u2029\u202f-\u2065\u206a-\uffff]/g;
const SHORT_FORMS: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Makes someone else's text safe for a terminal by writing control characters as escapes, except those in `keep`. */
export function printable(text: string, keep = ''): string {
  return text.replace(UNPRINTABLE, (character) => {
    if (keep.includes(character)) return character;
    const hex = character.charCodeAt(0).toString(16);
    return SHORT_FORMS[character] ?? (hex.length > 2 ? `\\u${hex}` : `\\x${hex.padStart(2, '0')}`);
  });
}
