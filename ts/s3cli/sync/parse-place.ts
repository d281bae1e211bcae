import { usageError } from '../cli-error.js';
import { assertUserKey } from '../files/index.js';

export interface StorePlace {
  /** With neither a profile nor a URL, the store in use. */
  profile?: string;
  url?: string;
  /** Empty, or ending in `/`. */
  prefix: string;
}

export type Place = { folder: string } | StorePlace;

const STORE_URL = /^(?:[a-z][a-z0-9+.-]+:\/\/|file:)/i;
const PROFILE_AND_PREFIX = /^([^/\\:]*):(.*)$/s;

/** Tells a folder from a store by the text alone, never by what happens to exist. */
export function parsePlace(text: string, platform: NodeJS.Platform = process.platform): Place {
  if (text === '') throw usageError('A place is empty', 'Check the shell variable that was meant to hold it');
  if (STORE_URL.test(text)) return { url: text, prefix: '' };
  const match = PROFILE_AND_PREFIX.exec(text);
  if (!match || (platform === 'win32' && /^[a-z]:[/\\]/i.test(text))) return { folder: text };
  const [, profile, path] = match;
  if (platform === 'win32' && /^[a-z]$/i.test(profile)) {
    throw usageError(
      'This could be a drive or a profile',
      `For the drive, write the whole path, from ${profile}:\\. For the profile, write --profile ${profile} and :${path}`,
      { Place: text },
    );
  }
  const prefix = path === '' || path.endsWith('/') ? path : `${path}/`;
  if (/(^|\/)\.{0,2}\//.test(prefix)) {
    throw usageError('A prefix cannot start with "/", or have an empty, "." or ".." part', 'Write it as :photos/2026', {
      Prefix: path,
    });
  }
  if (prefix) assertUserKey(prefix);
  return { profile: profile || undefined, prefix };
}
