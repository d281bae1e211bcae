import { CliError } from '../cli-error.js';
import type { Context } from '../context.js';

const TIMEOUT_MS = 10_000;
/** R2 answers an unsigned request with 400, and a CDN hides a private file behind 404. */
const REFUSALS = [400, 401, 403, 404];

const OPEN_BUCKET =
  "allow s3:GetObject to everyone in the bucket's policy (on AWS, turn off Block Public Access first), or set public_url to a domain that serves the bucket";

/** What to change, by what was done to make the file public. */
const ADVICE = {
  aclIgnored: `The service took the public ACL but does not act on it. Turn off IgnorePublicAcls, or ${OPEN_BUCKET}`,
  noAcl: `This bucket takes no public ACLs, so ${OPEN_BUCKET}`,
  nothing: 'Make it public with "s3cli copy KEY KEY --public", or leave --public out for a signed link',
};

/** How a key becomes its public URL: below `public_url`, or else at the service. Refuses a store that has neither. */
export async function publicUrls(context: Context): Promise<(key: string) => Promise<string>> {
  const store = await context.store();
  const { publicUrl, prefix = '' } = await context.settings();
  if (publicUrl) return async (key) => `${publicUrl}/${urlPath(prefix.replace(/([^/])$/, '$1/') + key)}`;
  if (store.capabilities.publicUrl) return (key) => store.publicUrl(key, { signal: context.io.signal });
  throw new CliError('Unsupported', 'This provider has no public address for its files', {
    details: { Provider: store.name === 'fs' ? 'local' : store.name },
    help: 'If a web server or a public domain serves them, name it: s3cli config set public_url URL',
  });
}

/** Asks for the URL as a stranger would. A refusal is an error; where there is no answer to go by, it warns. */
export async function checkPublicUrl(
  context: Context,
  url: string,
  key: string,
  done: keyof typeof ADVICE,
): Promise<void> {
  const { io, output } = context;
  const signal = AbortSignal.any([AbortSignal.timeout(TIMEOUT_MS), ...(io.signal ? [io.signal] : [])]);
  const answer = await fetch(url, { method: 'HEAD', signal }).catch((error: Error) => error);
  io.signal?.throwIfAborted();
  if (answer instanceof Error) {
    const { message } = answer.cause instanceof Error ? answer.cause : answer;
    return output.warn(`Could not check that ${url} works without keys: ${message}`);
  }
  if (answer.ok) return;
  if (!REFUSALS.includes(answer.status)) {
    return output.warn(`Could not check that ${url} works without keys: it answers ${answer.status}`);
  }
  const { publicUrl } = await context.settings();
  const isMisplaced = publicUrl && answer.status === 404;
  throw new CliError('NotPublic', 'The file is stored, but its URL does not work without keys', {
    details: { Key: key, URL: url, Status: String(answer.status) },
    help: isMisplaced ? 'Check that public_url serves the top of this bucket' : ADVICE[done],
  });
}

function urlPath(key: string): string {
  const segments = key.split('/');
  if (!segments.some((segment) => /^\.\.?$/.test(segment))) return segments.map(encodeURIComponent).join('/');
  throw new CliError('InvalidKey', 'Browsers would fold the "." or ".." out of this key', {
    details: { Key: key },
    help: 'Move the file to another key',
  });
}
