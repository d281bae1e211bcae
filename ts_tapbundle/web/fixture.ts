import type { Template } from './html.js';
import { render, toNodes } from './render.js';

/**
 * Adds markup to the page and returns its first element, after that element's `updateComplete` if it has one.
 * A plain string is taken as markup. It stays for the rest of the file, as later tests may use it.
 */
export async function fixture<E extends Element = HTMLElement>(
  content: Template | Node | string,
  options: { parentNode?: Element } = {},
): Promise<E> {
  if (typeof document === 'undefined') {
    throw new Error('webhelpers.fixture needs a browser. Name the test file *.browser.ts, or run it with --web.');
  }
  const container = options.parentNode ?? document.createElement('div');
  const nodes = document.createDocumentFragment();
  nodes.append(...toNodes(typeof content === 'string' ? render({ strings: [content], values: [] }) : content));
  const element = nodes.firstElementChild;
  if (!element) throw new Error('webhelpers.fixture needs markup with at least one element.');
  container.append(nodes);
  if (!container.isConnected) document.body.append(container);
  await (element as { updateComplete?: unknown }).updateComplete;
  return element as E;
}
