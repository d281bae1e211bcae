import { createHash } from 'node:crypto';
import { type Content, html, Markup } from './markup.js';
import { PAGE_STYLE } from './page-style.js';

export interface Page {
  title: string;
  /** The report's own CSS, never a user's text. */
  style?: string;
  body: Content;
}

/**
 * One file that needs nothing else. Its policy allows its one style sheet and no more: no script, no request, and no
 * `style` attribute, so draw with classes and SVG attributes.
 */
export function renderPage({ title, style = '', body }: Page): string {
  const sheet = PAGE_STYLE + style;
  const hash = createHash('sha256').update(sheet).digest('base64');
  return html`<!doctype html>
    <html lang="en">
    <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'sha256-${hash}'; base-uri 'none'; form-action 'none'">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title>
    <style>${new Markup(sheet)}</style>
    </head>
    <body><main>${body}</main></body>
    </html>
    `.source;
}
