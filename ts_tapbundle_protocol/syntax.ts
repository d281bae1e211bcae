export const MARKER_START = '⟦TSTEST:';
export const MARKER_END = '⟧';

/** The most characters that a reader keeps of one ERROR, SNAPSHOT or YAML block. */
export const MAX_BLOCK_LENGTH = 16 * 1024 * 1024;

/** Whatever some reader takes for the end of a line, and what UTF-8 cannot carry. */
const UNFIT_FOR_A_LINE = /[^ -~\xa0-\u2027\u202a-\ud7ff\ue000-\u{10ffff}]+/gu;
const UNFIT_FOR_A_FIELD = /[\p{Cc}\p{Cs}\s%,#\\{⟦⟧]/gu;

export function marker(body: string): string {
  return `${MARKER_START}${body}${MARKER_END}`;
}

/** The nearest form of a text that fits on a TAP line and cannot pass for a marker or a buffered subtest's brace. */
export function flatten(text: string): string {
  const flat = text.replace(UNFIT_FOR_A_LINE, ' ').replaceAll('⟦', '[').replaceAll('⟧', ']').trim();
  return flat.endsWith('{') ? `${flat}…` : flat;
}

/** TAP 14 has two escapes. Any other backslash stands for itself. */
export function escapeText(text: string): string {
  return text.replace(/[\\#]/g, '\\$&');
}

export function unescapeText(text: string): string {
  return text.replace(/\\([\\#])/g, '$1');
}

/** Writes any string, exactly, as the value of a field in an inline marker. */
export function encodeField(text: string): string {
  return text.replace(UNFIT_FOR_A_FIELD, (unit) => `%${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function decodeField(text: string): string {
  return text.replace(/%([0-9a-f]{4})/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}
