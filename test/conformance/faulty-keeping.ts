import { changesOptions, changesResult, drain, type FaultRow, MIB } from './faulty-wrappers.js';

/** These wrap the s3 provider. */
export const KEEP_FAULTS: FaultRow[] = [
  ['makes every copy public', 'keep.public-not-inherited', changesOptions('copy', () => ({ public: true }))],
  ['ignores public on a copy', 'keep.public-not-inherited', changesOptions('copy', () => ({ public: false }))],
  [
    'signs its public URLs',
    'keep.url-declared',
    (sound) => ({ publicUrl: (key) => sound.presign(key, { method: 'GET', expiresIn: 60 }) }),
  ],
  ['expires every object', 'keep.expiry-declared', changesOptions('put', () => ({ expiresInDays: 3 }))],
  [
    'expires a day early',
    'keep.expiry-declared',
    changesResult('head', ({ expiresAt }) => ({ expiresAt: expiresAt && new Date(expiresAt - 86_400_000) })),
  ],
  [
    'resets the storage class in a copy',
    'keep.class-kept',
    changesOptions('copy', () => ({ storageClass: 'STANDARD' })),
  ],
  ['only pretends to abandon a put', 'resume.abandoned', () => ({ abandonPut: async () => {} })],
  [
    'trusts the parts that it holds',
    'resume.declared',
    (sound) => {
      let held: Uint8Array;
      async function* remembering(body) {
        for await (const chunk of body) {
          held ??= chunk.slice(0, MIB);
          yield chunk;
        }
      }
      return {
        async put(key, body, options) {
          if (!options.resume) return sound.put(key, body, options);
          if (!options.resume.token) return sound.put(key, remembering(body), options);
          const bytes = await drain(body);
          bytes.set(held);
          return sound.put(key, bytes, options);
        },
      };
    },
  ],
];
