import type { ObjectInfo } from '../../storage/index.js';
import { parseDuration } from '../../text/index.js';
import { CliError, usageError } from '../cli-error.js';
import type { Context } from '../context.js';
import {
  type FileJson,
  fileJson,
  findFiles,
  infoOf,
  isEncryptedObject,
  labelOf,
  originalName,
  type StoredFile,
  WIDTH,
} from '../files/index.js';
import { attachmentHeader } from './attachment-header.js';
import { checkPublicUrl, publicUrls } from './public-url.js';

const MAX_SECONDS = 7 * 86_400;

export interface ShareOptions {
  expires?: string;
  download?: boolean;
  public?: boolean;
  clipboard?: boolean;
}

interface Link {
  url: string;
  /** When the link ends. A public one does not. */
  urlExpiresAt: string | null;
}

type Linker = (file: StoredFile, info: ObjectInfo) => Promise<Link>;

/** The work of `share`. */
export async function shareFiles(context: Context, references: string[], options: ShareOptions): Promise<void> {
  const { io, output } = context;
  const linkTo = await (options.public ? publicLinker : signingLinker)(context, options);
  const store = await context.store();

  async function share(file: StoredFile): Promise<FileJson & Link> {
    const info = await infoOf(store, file, io.signal);
    const link = await linkTo(file, info);
    if (await isEncryptedObject(store, info, io.signal)) {
      output.warn(
        `${labelOf(file)} is encrypted. The link gives the encrypted bytes, which are of no use without your key.`,
      );
    }
    return { ...fileJson(file), ...link };
  }

  const links = await context.each(await findFiles(context, references), share, WIDTH);
  const urls = links.map(({ url }) => url);
  if (urls.some((url) => /[?&]X-Amz-Security-Token=/i.test(url))) {
    output.warn('These keys are temporary. The link ends when they do, which may be well before its own time.');
  }
  await output.result(links, urls);
  if (links[0]?.urlExpiresAt && output.format === 'text') output.note(`Valid until ${links[0].urlExpiresAt}`);
  if (options.clipboard && urls.length > 0) {
    const { copyToClipboard } = await import('./copy-to-clipboard.js');
    await copyToClipboard(urls.join('\n'), io);
    output.done('Copied to the clipboard');
  }
}

async function publicLinker(context: Context, options: ShareOptions): Promise<Linker> {
  if (options.expires !== undefined || options.download) {
    const flag = options.download ? '--download' : '--expires';
    throw usageError(`A public URL is not signed, so it cannot carry ${flag}`, `Leave out either --public or ${flag}`);
  }
  const urlOf = await publicUrls(context);
  const { publicRead } = (await context.store()).capabilities;
  return async (_file, { key }) => {
    const url = await urlOf(key);
    await checkPublicUrl(context, url, key, publicRead ? 'nothing' : 'noAcl');
    return { url, urlExpiresAt: null };
  };
}

async function signingLinker(context: Context, { expires, download }: ShareOptions): Promise<Linker> {
  const { io, output } = context;
  const expiresIn =
    expires === undefined ? Math.floor((await context.settings()).defaultExpiry / 1000) : secondsOf(expires);
  const store = await context.store();
  if (!store.capabilities.presign) {
    throw new CliError('Unsupported', 'This provider cannot sign links', {
      details: { Provider: store.name === 'fs' ? 'local' : store.name },
      help: 'A link needs a service that checks it. Use an S3 provider, or set public_url and pass --public',
    });
  }
  return async (file, { key, expiresAt }) => {
    const contentDisposition = download ? attachmentHeader(originalName(file)) : undefined;
    // A signature counts from the start of its second.
    const end = new Date((Math.floor(Date.now() / 1000) + expiresIn) * 1000);
    const url = await store.presign(key, { expiresIn, contentDisposition, signal: io.signal });
    if (expiresAt && expiresAt < end)
      output.warn(`${labelOf(file)} expires before its link does, at ${expiresAt.toISOString()}.`);
    return { url, urlExpiresAt: end.toISOString() };
  };
}

function secondsOf(text: string): number {
  const seconds = (parseDuration(text) ?? 0) / 1000;
  if (seconds < 1)
    throw usageError('--expires needs a duration from 1s to 7d', 'Write it as 90s, 15m, 12h or 7d', { Given: text });
  if (seconds <= MAX_SECONDS) return Math.round(seconds);
  throw usageError(
    'A signed link cannot last longer than seven days',
    'Use --expires 7d or less. For a link that lasts, make the file public and pass --public',
    { Given: text, Cause: 'S3 signs links with SigV4, whose signatures are valid for 604800 seconds at most' },
  );
}
