const FORBIDDEN_ON_WINDOWS = /[<>:"|?*]|[. ]$/g;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)/i;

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
