import { type Content, html, type Markup } from './markup.js';

const SIGNS = { good: '✓', bad: '✗', warn: '≈', quiet: '○' };

export type Tone = keyof typeof SIGNS;

/** Words in a tone's colour, behind its sign, so that colour is never the only signal. */
export function toned(tone: Tone, words: Content): Markup {
  return html`<span class="toned ${tone}"><span aria-hidden="true">${SIGNS[tone]}</span> ${words}</span>`;
}
