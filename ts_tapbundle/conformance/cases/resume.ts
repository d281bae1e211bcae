import { chunked, MIB, MULTIPART_SIZE, noise } from '../bodies.js';
import { type Case, NotApplicable } from '../case.js';
import { contains, fails, holds, same, sameBytes } from '../checks.js';
import type { Sandbox } from '../sandbox.js';

/** Puts all of the body from a stream that then fails, and gives the token. */
async function interrupt(store: Sandbox, body: Uint8Array): Promise<string> {
  const tokens: string[] = [];
  const resume = { onToken: (token: string): void => void tokens.push(token) };
  await fails(
    'a put whose stream fails',
    store.put('a', chunked(body, MIB, new Error('cut')), { resume }),
    'SourceFailed',
  );
  if (tokens.length === 0) throw new NotApplicable('the store sends 9 MiB in one part');
  return tokens[0];
}

export const resume: Case[] = [
  {
    id: 'declared',
    rule: 'Where resume is declared, a put goes on from its token and stores the bytes it is given now; elsewhere it is refused.',
    async run(store) {
      if (!store.capabilities.resume) {
        await fails('a put with resume', store.put('a', 'x', { resume: { onToken() {} } }), 'Unsupported');
        return contains(store, {});
      }
      const body = noise(MULTIPART_SIZE);
      const token = await interrupt(store, body);
      await contains(store, {});
      body[0] ^= 1;
      let restarts = 0;
      await store.put('a', body, { resume: { token, onToken: () => void restarts++ } });
      same('the number of new tokens', restarts, 0);
      sameBytes('the resumed object', await store.bytes('a'), body);
    },
  },
  {
    id: 'abandoned',
    rule: 'An abandoned put is gone: abandoning it again succeeds, and a put with its token starts afresh.',
    needs: ['resume'],
    async run(store) {
      const body = new Uint8Array(MULTIPART_SIZE);
      /** Stops at the token, so that no part is sent. */
      async function start(token?: string): Promise<string | undefined> {
        const stop = new AbortController();
        const onToken = (given: string): void => stop.abort(given);
        await store.put('a', body, { signal: stop.signal, resume: { token, onToken } }).catch((error: unknown) => {
          if (!stop.signal.aborted) throw error;
        });
        return stop.signal.reason;
      }
      const token = await start();
      if (token === undefined) throw new NotApplicable('the store sends 9 MiB in one part');
      await store.abandonPut('a', token);
      await store.abandonPut('a', token);
      const next = await start(token);
      holds('the token of the next put', next, 'a new one', next !== undefined);
    },
  },
];
