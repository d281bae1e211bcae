import { createInterface } from 'node:readline';

export type Command = 'all' | 'failed' | 'quit';

/** In raw mode, Ctrl+C and Ctrl+D arrive as characters. */
const KEYS = new Map<string, Command>([
  ['a', 'all'],
  ['f', 'failed'],
  ['q', 'quit'],
  ['\x03', 'quit'],
  ['\x04', 'quit'],
]);
// biome-ignore lint/suspicious/noControlCharactersInRegex: the up arrow ends in A, and End in F
const ESCAPE_SEQUENCE = /\x1b(?:\[[\d;]*|O)?./g;

/**
 * Reads single keys from a terminal, and lines from anything else. The end of the input is not a command, so that
 * watching works without a stdin. Returns the function that stops reading and restores the terminal.
 */
export function readKeys(input: NodeJS.ReadStream, onCommand: (command: Command) => void): () => void {
  const press = (key: string): void => {
    const command = KEYS.get(key.toLowerCase());
    if (command) onCommand(command);
  };
  // A terminal that has been closed fails every call; the SIGHUP that follows ends the watch.
  input.on('error', () => {});
  if (!input.isTTY) {
    const lines = createInterface({ input }).on('line', (line) => press(line.trim()));
    lines.on('error', () => {});
    return () => {
      lines.close();
      input.unref?.();
    };
  }
  const onData = (bytes: Buffer): void => {
    for (const key of bytes.toString().replace(ESCAPE_SEQUENCE, '')) press(key);
  };
  input.setRawMode(true).on('data', onData);
  return () => void input.off('data', onData).setRawMode(false).pause();
}
