import { caches, changesListed, changesOptions, changesResult, type FaultRow, hidesListed } from './faulty-wrappers.js';

const everything = async (sound, options) => sound.list({ ...options, cursor: undefined, limit: 1000 });

export const LIST_FAULTS: FaultRow[] = [
  ['hides empty objects', 'list.empty-objects', hidesListed(({ size }) => size === 0)],
  ['hides keys that end in .tmp', 'keys.look-like-internals', hidesListed(({ key }) => key.endsWith('.tmp'))],
  ['walks only eight folders deep', 'keys.deep', hidesListed(({ key }) => key.split('/').length > 10)],
  ['lists + as a space', 'keys.plus', changesListed(({ key }) => ({ key: key.replaceAll('+', ' ') }))],
  ['leaves &amp; in listed keys', 'keys.markup', changesListed(({ key }) => ({ key: key.replaceAll('&', '&amp;') }))],
  ['lists every size as 0', 'list.entries', changesListed(() => ({ size: 0 }))],
  ['lists quoted etags', 'list.entries', changesListed(({ etag }) => ({ etag: `"${etag}"` }))],
  [
    'lists times as text',
    'list.entries',
    changesListed(({ lastModified }) => ({ lastModified: lastModified.toISOString() })),
  ],
  [
    'sorts numbers by value',
    'list.order',
    changesResult('list', ({ objects }) => {
      const padded = ({ key }) => Buffer.from(key.replace(/\d+/g, (digits) => digits.padStart(12, '0')));
      return { objects: objects.toSorted((a, b) => Buffer.compare(padded(a), padded(b))) };
    }),
  ],
  [
    'lists folder by folder',
    'list.order-across-folders',
    changesResult('list', ({ objects }) => {
      const path = ({ key }) => Buffer.from(key.replaceAll('/', '\0'));
      return { objects: objects.toSorted((a, b) => Buffer.compare(path(a), path(b))) };
    }),
  ],
  [
    'sorts prefixes by UTF-16 units',
    'list.delimiter-order',
    changesResult('list', ({ prefixes }) => ({ prefixes: prefixes.toSorted() })),
  ],
  [
    'compares startAfter by UTF-16 units',
    'list.start-after-utf8',
    changesResult('list', ({ objects }, { startAfter = '' }) => ({
      objects: objects.filter(({ key }) => key > startAfter),
    })),
  ],
  [
    'takes every prefix for a folder',
    'list.prefix',
    changesOptions('list', ({ prefix }) => ({ prefix: prefix.replace(/\/?$/, '/') })),
  ],
  [
    'drops the slash that ends a prefix',
    'list.prefix',
    changesOptions('list', ({ prefix, delimiter }) => !delimiter && { prefix: prefix.replace(/\/$/, '') }),
  ],
  [
    'matches a prefix as SQL LIKE does',
    'list.prefix-literal',
    (sound) => ({
      async list(options) {
        if (!options.prefix.includes('_')) return sound.list(options);
        const pattern = new RegExp(`^${options.prefix.replace(/\W/g, '\\$&').replaceAll('_', '.')}`);
        const page = await sound.list({ ...options, prefix: options.prefix.split('_')[0] });
        return { ...page, objects: page.objects.filter(({ key }) => pattern.test(key)) };
      },
    }),
  ],
  [
    'matches a prefix in any letter case',
    'list.prefix-letter-case',
    (sound) => ({
      async list(options) {
        const page = await sound.list({ ...options, prefix: options.prefix.replace(/[^/]*$/, '') });
        const objects = page.objects.filter(({ key }) => key.toLowerCase().startsWith(options.prefix.toLowerCase()));
        return options.delimiter || page.cursor || options.cursor ? sound.list(options) : { ...page, objects };
      },
    }),
  ],
  [
    'ends a prefix scan at U+FFFF',
    'list.prefix-unicode',
    changesResult('list', ({ objects }, { prefix }) => ({
      objects: objects.filter(({ key }) => prefix.endsWith('/') || !(key.codePointAt(prefix.length) > 0xffff)),
    })),
  ],
  [
    'leaves out the key that equals the prefix',
    'list.prefix',
    changesResult('list', ({ objects }, { prefix }) => ({ objects: objects.filter(({ key }) => key !== prefix) })),
  ],
  [
    'includes the startAfter key',
    'list.start-after',
    (sound) =>
      changesResult('list', async ({ objects }, { startAfter, cursor }) => {
        const first = startAfter && !cursor && (await sound.head(startAfter, {}).catch(() => undefined));
        return first && { objects: [first, ...objects] };
      })(sound),
  ],
  [
    'lets startAfter override the cursor',
    'list.start-after',
    changesOptions('list', ({ startAfter }) => startAfter && { cursor: undefined }),
  ],
  [
    'ignores startAfter beside a delimiter',
    'list.start-after-delimiter',
    changesOptions('list', ({ delimiter }) => delimiter && { startAfter: undefined }),
  ],
  [
    'ignores the prefix when startAfter is before it',
    'list.start-after-prefix',
    changesOptions(
      'list',
      ({ prefix, startAfter }) => startAfter < prefix && { prefix: startAfter.replace(/[^/]*$/, '') },
    ),
  ],
  [
    'forgets the prefix after the first page',
    'list.prefix-pages',
    changesOptions('list', ({ prefix, cursor }) => cursor && { prefix: prefix.replace(/[^/]*$/, '') }),
  ],
  [
    'forgets the delimiter after the first page',
    'list.delimiter-pages',
    changesOptions('list', ({ cursor }) => cursor && { delimiter: undefined }),
  ],
  [
    'skips the first key of each later page',
    'list.pages',
    changesResult('list', ({ objects }, { cursor }) => cursor && { objects: objects.slice(1) }),
  ],
  [
    'spoils a cursor that holds + or non-ASCII text',
    'list.pages-special-keys',
    (sound) => ({
      async list({ cursor, ...options }) {
        if (options.delimiter) return sound.list({ ...options, cursor });
        const page = await sound.list({
          ...options,
          startAfter: cursor?.replace(/[^ -*,-~]/gu, ' ') ?? options.startAfter,
        });
        return { ...page, cursor: page.cursor && page.objects.at(-1).key };
      },
    }),
  ],
  [
    'lets a cursor be used only once',
    'list.cursor-again',
    (sound) => {
      const used = new Set();
      return changesResult('list', (page, { cursor }) => {
        used.delete(page.cursor);
        if (cursor && used.has(cursor)) return { objects: [], prefixes: [], cursor: undefined };
        used.add(cursor);
      })(sound);
    },
  ],
  [
    'keeps one position for all listings',
    'list.interleaved',
    (sound) => {
      let position: string | undefined;
      let pages = 0;
      return {
        async list(options) {
          const page = await sound.list({ ...options, cursor: options.cursor && position });
          position = page.cursor;
          return { ...page, cursor: page.cursor && `page-${++pages}` };
        },
      };
    },
  ],
  [
    'repeats the prefixes on every page',
    'list.delimiter-pages',
    (sound) =>
      changesResult('list', async (_, options) => ({ prefixes: (await everything(sound, options)).prefixes }))(sound),
  ],
  [
    'ends the listing at a page of prefixes only',
    'list.delimiter-only-prefixes',
    changesResult('list', ({ objects }) => objects.length === 0 && { cursor: undefined }),
  ],
  [
    'gives prefixes without their delimiter',
    'list.delimiter-declared',
    changesResult('list', ({ prefixes }) => ({ prefixes: prefixes.map((prefix) => prefix.slice(0, -1)) })),
  ],
  [
    'takes any delimiter for /',
    'list.delimiter-other',
    changesOptions('list', ({ delimiter }) => delimiter && { delimiter: '/' }),
  ],
  [
    'uses the first character of a delimiter',
    'list.delimiter-other',
    changesOptions('list', ({ delimiter }) => delimiter && { delimiter: delimiter[0] }),
  ],
  [
    'lists a folder whose last key is gone',
    'list.delimiter-emptied',
    (sound) => {
      const folders = new Set<string>();
      return {
        ...changesResult('put', ({ key }) => void folders.add(key.replace(/[^/]*$/, '')))(sound),
        ...changesResult('list', ({ prefixes }, { prefix, delimiter, limit, startAfter }) => {
          if (delimiter !== '/' || limit < 1000 || startAfter) return {};
          const known = [...folders].filter(
            (each) => each.startsWith(prefix) && /^[^/]+\/$/.test(each.slice(prefix.length)),
          );
          return { prefixes: [...new Set([...prefixes, ...known])] };
        })(sound),
      };
    },
  ],
  ['caches listings across a put', 'fresh.overwrite', caches('list', 'put')],
  ['caches listings across a copy', 'fresh.copy', caches('list', 'copy')],
  ['caches listings across a batch delete', 'fresh.delete-many', caches('list', 'deleteMany')],
];
