import type { Template } from './html.js';

/** Stands where a value goes while the browser parses the markup. Lower case, which the parser leaves alone. */
const MARK = 'tstest-value-';
const SLOT = /(?:<!--)?tstest-value-(\d+)-(?:-->)?/;

type Binder = (element: Element, name: string, value: unknown) => void;

const bindersByPrefix: Record<string, Binder | undefined> = {
  '.': (element, name, value) => Reflect.set(element, name, value),
  '?': (element, name, value) => element.toggleAttribute(name, Boolean(value)),
  '@': (element, name, value) => element.addEventListener(name, value as EventListener),
};

/** Builds a template's nodes. Only its fixed strings reach the HTML parser. */
export function render({ strings, values }: Template): DocumentFragment {
  const template = document.createElement('template');
  template.innerHTML = markUp(strings);
  const fragment = document.importNode(template.content, true);

  const placed = new Set<number>();
  const take = (index: string): unknown => {
    placed.add(Number(index));
    return values[Number(index)];
  };
  const fill = (text: string): string => text.replace(new RegExp(SLOT, 'g'), (_, index) => String(take(index) ?? ''));

  for (const node of descendants(fragment)) {
    if (node instanceof Element) {
      for (const attribute of [...node.attributes]) {
        const slot = SLOT.exec(attribute.value);
        if (!slot) continue;
        const bind = bindersByPrefix[attribute.name[0]];
        if (!bind) {
          attribute.value = fill(attribute.value);
          continue;
        }
        node.removeAttributeNode(attribute);
        const value = slot[0] === attribute.value ? take(slot[1]) : fill(attribute.value);
        bind(node, nameAsWritten(strings[Number(slot[1])], attribute.name).slice(1), value);
      }
    } else if (node instanceof CharacterData) {
      const slot = SLOT.exec(node.data);
      if (node instanceof Comment && slot?.[0] === node.data) node.replaceWith(...toNodes(take(slot[1])));
      else if (slot) node.data = fill(node.data);
    }
  }

  const lost = values.findIndex((_, index) => !placed.has(index));
  if (lost >= 0) {
    throw new Error(
      `webhelpers.html cannot place the value after "${strings[lost].slice(-40)}". ` +
        'A value can be content or the value of an attribute, not the name of a tag or an attribute.',
    );
  }
  return fragment;
}

/** Content is marked with a comment, because the parser would move plain text out of a table. */
function markUp(strings: readonly string[]): string {
  let markup = strings[0];
  for (let index = 1; index < strings.length; index++) {
    const mark = `${MARK}${index - 1}-`;
    markup += (endsInsideTag(markup) ? mark : `<!--${mark}-->`) + strings[index];
  }
  return markup;
}

function endsInsideTag(markup: string): boolean {
  const constructs = markup.match(
    /<!--[\s\S]*?(?:-->|$)|<\/?$|<\/?[a-z](?:=\s*"[^"]*"?|=\s*'[^']*'?|[^>])*>?|[^<]+|</gi,
  );
  const last = constructs?.at(-1) ?? '';
  if (last.startsWith('<!--')) return !last.endsWith('-->');
  return last.startsWith('<') && !last.replace(/=\s*"[^"]*"?|=\s*'[^']*'?/g, '').endsWith('>');
}

/** The parser lower-cases attribute names, but properties and events are case-sensitive. */
function nameAsWritten(before: string, parsedName: string): string {
  const start = before.toLowerCase().lastIndexOf(parsedName);
  return start < 0 ? parsedName : before.slice(start, start + parsedName.length);
}

function descendants(parent: Node): Node[] {
  const children = [...(parent instanceof HTMLTemplateElement ? parent.content : parent).childNodes];
  return children.flatMap((child) => [child, ...descendants(child)]);
}

export function toNodes(value: unknown): (Node | string)[] {
  if (value === null || value === undefined) return [];
  if (value instanceof Node) return [value];
  if (typeof value !== 'object') return [String(value)];
  if ('strings' in value && Array.isArray(value.strings) && 'raw' in value.strings) return [render(value as Template)];
  return Symbol.iterator in value ? [...(value as Iterable<unknown>)].flatMap(toNodes) : [String(value)];
}
