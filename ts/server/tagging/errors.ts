import type { ErrorTable } from '../protocol/index.js';

export const taggingErrors = {
  InvalidTag: [400, 'A tag is not valid.'],
  NoSuchTagSet: [404, 'The bucket has no tags.'],
} as const satisfies ErrorTable;
