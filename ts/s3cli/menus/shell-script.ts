import { MARK } from './file-manager.js';

/** A POSIX script that hands its arguments to `command`. The shell never reads a name as anything but one word. */
export function shellScript(command: string[], prelude = ''): string {
  const words = command.map((word) => `'${word.replaceAll("'", "'\\''")}'`);
  return `#!/bin/sh\n# ${MARK}\n${prelude}exec ${words.join(' ')} "$@"\n`;
}
