/** The folder, in the root, for all that is not an object. It is hidden at any depth, as stores can be nested. */
export const BOOKKEEPING = '.tstest-kit';

const MAX_NAME_BYTES = 255;

type NameRule = [breaks: (name: string) => boolean, reason: string];

const EVERYWHERE: NameRule[] = [
  [(name) => name === '', 'a path on disk cannot start or end with "/", or hold "//"'],
  [(name) => name === '.' || name === '..', '"." and ".." cannot name a file or folder'],
  [(name) => name.includes('\0'), 'a file name cannot hold a NUL character'],
  [(name) => Buffer.byteLength(name) > MAX_NAME_BYTES, `a file name can have ${MAX_NAME_BYTES} bytes at most`],
  [(name) => name.toLowerCase() === BOOKKEEPING, `"${BOOKKEEPING}" is the store's own folder`],
];

const ON_WINDOWS: NameRule[] = [
  ...EVERYWHERE,
  [(name) => /[<>:"\\|?*]|[^ -\uffff]/.test(name), 'Windows allows no control character or < > : " \\ | ? * in a name'],
  [(name) => /[. ]$/.test(name), 'Windows drops a dot or space at the end of a name'],
  [(name) => /^(con|prn|aux|nul|(com|lpt)[1-9¹²³]) *(\.|$)/i.test(name), 'Windows keeps that name for a device'],
];

/** Why one of these names cannot be a file or folder, or undefined if all can. */
export function faultInNames(names: string[], windows = process.platform === 'win32'): string | undefined {
  for (const name of names) {
    for (const [breaks, reason] of windows ? ON_WINDOWS : EVERYWHERE) if (breaks(name)) return reason;
  }
  return undefined;
}
