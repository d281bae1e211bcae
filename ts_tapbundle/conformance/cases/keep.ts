import { type Case, NotApplicable } from '../case.js';
import { contains, fails, hasCode, holds, honouredOrRefused, same } from '../checks.js';
import type { Sandbox } from '../sandbox.js';
import { inScratchBucket, unlessForbidden } from './surroundings.js';

const DAY = 86_400_000;

/** The text that someone without credentials gets, if any. */
async function anonymousText(store: Sandbox, key: string): Promise<string | undefined> {
  const response = await fetch(await store.publicUrl(key));
  const text = await response.text();
  return response.ok ? text : undefined;
}

export const keep: Case[] = [
  {
    id: 'public-declared',
    rule: 'A public object can be read without credentials where publicRead is declared, and is refused elsewhere.',
    async run(store) {
      await honouredOrRefused(store, 'publicRead', async () => {
        await unlessForbidden(store, () => store.put('a', 'open', { public: true }));
        if (store.capabilities.publicUrl) same('the text without credentials', await anonymousText(store, 'a'), 'open');
      });
      if (!store.capabilities.publicRead) await contains(store, {});
    },
  },
  {
    id: 'url-declared',
    rule: 'Where publicUrl is declared, a URL names exactly its key and holds no signature, and elsewhere it is refused.',
    run: (store) =>
      honouredOrRefused(store, 'publicUrl', async () => {
        const url = new URL(await store.publicUrl('a b#é?.txt'));
        const isExact = decodeURIComponent(url.pathname).endsWith('/a b#é?.txt') && url.search === '';
        holds('the public URL', url.pathname.split('/').at(-1) + url.search, 'the encoded key and no query', isExact);
      }),
  },
  {
    id: 'public-not-inherited',
    rule: 'Neither a copy of a public object nor a later put to its key is public unless it asks to be.',
    needs: ['publicRead', 'publicUrl'],
    async run(store) {
      await store.put('a', 'closed');
      if (await anonymousText(store, 'a')) throw new NotApplicable('the whole bucket is public');
      await unlessForbidden(store, () => store.put('a', 'open', { public: true }));
      await store.copy('a', 'plain');
      await store.copy('a', 'asked', { public: true });
      await store.put('a', 'closed');
      const texts = await Promise.all(['plain', 'asked', 'a'].map((key) => anonymousText(store, key)));
      same('the texts of a copy, a public copy and the new object', texts, [undefined, 'open', undefined]);
    },
  },
  {
    id: 'expiry-declared',
    rule: 'Where expiry is declared, an object and its copy are due after their days and no other is; elsewhere it is refused.',
    async run(own, context) {
      if (!own.capabilities.expiry) {
        await fails('a put that expires', own.put('a', 'x', { expiresInDays: 3 }), 'Unsupported');
        return contains(own, {});
      }
      // Expiry can leave a rule on its bucket.
      await inScratchBucket(context, async (store) => {
        await store.put('a', 'x', { expiresInDays: 3 });
        await store.copy('a', 'copy');
        for (const key of ['a', 'copy']) {
          const { expiresAt, expiresInDays, lastModified } = await store.head(key);
          same(`expiresInDays of ${key}`, expiresInDays, 3);
          const days = (Number(expiresAt) - Number(lastModified)) / DAY;
          holds(`the days that ${key} is kept`, days, 'from 3 to 4', days >= 3 && days <= 4);
        }
        await store.put('a', 'x');
        same('expiresAt after a put without expiry', (await store.head('a')).expiresAt, undefined);
      });
    },
  },
  {
    id: 'class-declared',
    rule: 'Where storageClass is declared, an unknown class is InvalidArgument, and elsewhere any class is refused.',
    async run(store) {
      const code = store.capabilities.storageClass ? 'InvalidArgument' : 'Unsupported';
      await fails('a put in an unknown class', store.put('a', 'x', { storageClass: 'NO_SUCH_CLASS' }), code);
      await contains(store, {});
    },
  },
  {
    id: 'class-kept',
    rule: 'An object tells its storage class, and keeps it when it is moved.',
    needs: ['storageClass'],
    async run(store) {
      await store.put('a', 'x', { storageClass: 'STANDARD_IA' }).catch((error: unknown) => {
        throw hasCode(error, 'InvalidArgument') ? new NotApplicable('the service has no class STANDARD_IA') : error;
      });
      await store.move('a', 'b');
      same('the storage class', (await store.head('b')).storageClass, 'STANDARD_IA');
    },
  },
];
