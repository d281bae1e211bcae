import type { Case } from '../case.js';
import { fails, same } from '../checks.js';
import type { Sandbox } from '../sandbox.js';

/** Asks about the key `a` in every way that a provider might answer from a cache. */
async function seenAs(store: Sandbox, when: string, text: string | undefined): Promise<void> {
  const sizes = text === undefined ? [] : [text.length];
  const listed = (await store.pages({ prefix: 'a' })).flatMap((page) => page.objects.map(({ size }) => size));
  same(`the sizes listed ${when}`, listed, sizes);
  same(`exists ${when}`, await store.exists('a'), text !== undefined);
  if (text === undefined) return fails(`a get ${when}`, store.text('a'), 'NotFound');
  same(`the size from a head ${when}`, (await store.head('a')).size, text.length);
  same(`the text ${when}`, await store.text('a'), text);
}

/** `a` holds `before`, is looked at, and holds `after` once changed. `source` holds 'changed'. */
function freshCase(
  id: string,
  change: string,
  [before, after]: (string | undefined)[],
  act: (store: Sandbox) => Promise<unknown>,
): Case {
  return {
    id,
    rule: `What get, head and list said before ${change} is not repeated after it.`,
    async run(store) {
      await store.put('source', 'changed');
      if (before !== undefined) await store.put('a', before);
      await seenAs(store, `before ${change}`, before);
      await act(store);
      await seenAs(store, `after ${change}`, after);
    },
  };
}

/** Each way to change an object must reach whatever cache a provider keeps. */
export const fresh: Case[] = [
  freshCase('create', 'the first put of a key', [undefined, 'new'], (store) => store.put('a', 'new')),
  freshCase('overwrite', 'an overwrite', ['old', 'newer'], (store) => store.put('a', 'newer')),
  freshCase('copy', 'a copy onto a key', ['old', 'changed'], (store) => store.copy('source', 'a')),
  freshCase('move-onto', 'a move onto a key', ['old', 'changed'], (store) => store.move('source', 'a')),
  freshCase('move-away', 'a move away from a key', ['old', undefined], (store) => store.move('a', 'b')),
  freshCase('delete-many', 'a deleteMany', ['old', undefined], (store) => store.deleteMany(['a'])),
];
