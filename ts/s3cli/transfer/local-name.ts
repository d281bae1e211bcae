const FORBIDDEN_ON_WINDOWS = /[<>:"|?*]|[. ]$/g;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9\xb9\xb2\xb3]) *(\.|$)/i;
/** In characters. A disk that counts bytes refuses the rest itself. */
const MAX_NAME_LENGTH = 255;

/**
 * Turns a name that came from the store, where anyone may have written it, into one plain file name.
 * Yields undefined when nothing usable is left.
 */
export function localName(remote: string, platform: NodeJS.Platform = process.platform): string | undefined {
  const name = remote.slice(Math.max(remote.lastIndexOf('/'), remote.lastIndexOf('\\')) + 1).replace(/\p{Cc}/gu, '_');
  if (['', '.', '..'].includes(name)) return undefined;
  if (platform !== 'win32') return name;
  return `${WINDOWS_DEVICE.test(name) ? '_' : ''}${name.replace(FORBIDDEN_ON_WINDOWS, '_')}`;
}

/** As `localName`, for a path of folders. Parts such as `..` stay as they are, and are refused when it is saved. */
export function localPath(remote: string, platform: NodeJS.Platform = process.platform): string {
  return remote
    .split('/')
    .map((name) => localName(name.replaceAll('\\', '_'), platform) ?? name)
    .join('/');
}

/** Whether the system takes this as the name of one ordinary entry of a folder. */
export function isPlainName(name: string, platform: NodeJS.Platform = process.platform): boolean {
  if (name.length > MAX_NAME_LENGTH) return false;
  return platform === 'win32' ? localName(name, platform) === name : !/^\.{0,2}$|[/\0]/.test(name);
}
