import { element, field, parseQuery, S3Error, type XmlElement } from '../protocol/index.js';

/** Keys are the user's, `__proto__` and `constructor` among them: look one up with Object.hasOwn. Never empty. */
export type Tags = Record<string, string>;
export type Tag = [key: string, value: string];

declare module '../store/records.js' {
  interface ObjectSettings {
    tags?: Tags;
  }
  interface BucketRecord {
    tags?: Tags;
  }
}

const MAX_TAGS = { object: 10, bucket: 50 };
const CHARACTERS = /^[\p{L}\p{Z}\p{N}_.:/=+\-@]*$/u;
const ALLOWED = 'letters, digits, spaces and _ . : / = + - @';

/** S3 counts lengths in UTF-16 units, as JavaScript does. */
const FAULTS: [found: (key: string, value: string) => boolean, reason: string][] = [
  [(key) => key.length < 1 || key.length > 128, 'its key must have 1 to 128 characters'],
  [(_, value) => value.length > 256, 'its value may have at most 256 characters'],
  [(key) => !CHARACTERS.test(key), `its key may hold only ${ALLOWED}`],
  [(_, value) => !CHARACTERS.test(value), `its value may hold only ${ALLOWED}`],
  [(key) => key.startsWith('aws:'), 'keys that begin with aws: are reserved'],
];

function invalidTag(key: string, reason: string): S3Error {
  const shown = key.slice(0, 129);
  return new S3Error('InvalidTag', `The tag ${JSON.stringify(shown)} is not valid: ${reason}.`, { TagKey: shown });
}

/** Undefined for no tags. Throws InvalidTag. */
export function checkTags(tags: Tag[], on: keyof typeof MAX_TAGS): Tags | undefined {
  if (tags.length > MAX_TAGS[on]) {
    throw new S3Error('InvalidTag', `One ${on} may have at most ${MAX_TAGS[on]} tags, and ${tags.length} were given.`);
  }
  const seen = new Set<string>();
  for (const [key, value] of tags) {
    const reason = seen.has(key) ? 'its key is given twice' : FAULTS.find(([found]) => found(key, value))?.[1];
    if (reason) throw invalidTag(key, reason);
    seen.add(key);
  }
  // Unlike assignment, fromEntries makes `__proto__` a key like any other.
  return tags.length > 0 ? Object.fromEntries(tags) : undefined;
}

/** Reads x-amz-tagging, which is written like a query string. */
export function tagsInHeader(header: string): Tags | undefined {
  const refusal = (): S3Error =>
    new S3Error('InvalidArgument', 'x-amz-tagging must be URL-encoded UTF-8 like a=1&b=2, with each key once.', {
      ArgumentName: 'x-amz-tagging',
      ArgumentValue: header,
    });
  let tags: Tag[];
  try {
    tags = parseQuery(header);
  } catch {
    throw refusal();
  }
  if (new Set(tags.map(([key]) => key)).size < tags.length) throw refusal();
  return checkTags(tags, 'object');
}

/** The Tag children of an element, unchecked. */
export function tagsInElement(parent: XmlElement): Tag[] {
  return parent.all('Tag').map((tag) => [tag.requiredText('Key'), tag.requiredText('Value')]);
}

/** Reads a Tagging document. */
export function tagsInDocument(tagging: XmlElement, on: keyof typeof MAX_TAGS): Tags | undefined {
  const [set, ...more] = tagging.all('TagSet');
  if (!set || more.length > 0 || set.children.some(({ name }) => name !== 'Tag')) {
    throw new S3Error('MalformedXML', 'Tagging must hold one TagSet, and that only Tag elements.');
  }
  return checkTags(tagsInElement(set), on);
}

export function tagElements(tags: Tag[]): string {
  return tags.map(([key, value]) => element('Tag', field('Key', key), field('Value', value))).join('');
}
