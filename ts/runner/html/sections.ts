import { type Content, html, type Markup } from './markup.js';

/** A row of links, then each section under its title. One without content is left out. */
export function sections(all: [title: string, content: Content][]): Markup {
  const shown = all
    .filter(([, content]) => content)
    .map(([title, content]) => ({ title, content, id: title.toLowerCase().replaceAll(' ', '-') }));
  return html`<nav>${shown.map(({ id, title }) => html`<a href="#${id}">${title}</a>`)}</nav>
    ${shown.map(({ id, title, content }) => html`<section id="${id}"><h2>${title}</h2>${content}</section>`)}`;
}
