import { createHash } from 'node:crypto';
import { MULTIPART_SIZE, noise } from '../bodies.js';
import { type Case, NotApplicable } from '../case.js';
import { same } from '../checks.js';
import type { Sandbox } from '../sandbox.js';

const md5 = (bytes: Uint8Array): Buffer => createHash('md5').update(bytes).digest();

/** A download is checked against these, so a wrong one makes good bytes look damaged. */
async function digestOrSkip(store: Sandbox, bytes: Uint8Array): Promise<string> {
  await store.put('a', bytes);
  const { md5: digest } = await store.head('a');
  if (digest === undefined) throw new NotApplicable('gives no md5');
  return digest;
}

/** The part of the `stat` group about `md5` and `partInfo`, which a provider may leave out. */
export const digests: Case[] = [
  {
    id: 'md5',
    rule: 'An md5, where one is given, is that of the bytes, from head and from get.',
    async run(store) {
      const bytes = noise(1000);
      const expected = md5(bytes).toString('hex');
      same('the md5 from head', await digestOrSkip(store, bytes), expected);
      const object = await store.get('a');
      await object.cancel();
      same('the md5 from get', object.md5 ?? expected, expected);
    },
  },
  {
    id: 'md5-parts',
    rule: 'The md5 of an object in parts follows from its bytes and the sizes that partInfo gives.',
    async run(store) {
      await digestOrSkip(store, noise(1));
      const bytes = noise(MULTIPART_SIZE);
      const digest = await digestOrSkip(store, bytes);
      const count = Number(digest.split('-')[1] ?? 0);
      if (count === 0) return same('the md5', digest, md5(bytes).toString('hex'));
      const hashes: Buffer[] = [];
      let start = 0;
      for (let number = 1; number <= count; number++) {
        const part = await store.partInfo('a', number);
        if (!part) throw new NotApplicable('does not tell where parts end');
        same(`the count given with part ${number}`, part.count, count);
        hashes.push(md5(bytes.subarray(start, start + part.size)));
        start += part.size;
      }
      same('the sum of the sizes of the parts', start, bytes.length);
      same('the md5', digest, `${md5(Buffer.concat(hashes)).toString('hex')}-${count}`);
    },
  },
];
