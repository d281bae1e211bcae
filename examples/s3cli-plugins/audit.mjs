// Hooks: refuses `push --public`, and keeps a line about every command in ~/.s3cli/audit.jsonl.
import { appendFile, mkdir } from 'node:fs/promises';
import { join } from 'node:path';

/** @type {import('tstest-kit/s3cli').S3cliPlugin} */
export default {
  apiVersion: 1,
  name: 'audit',
  hooks: {
    before({ command, options }, context) {
      if (command === 'push' && options.public) {
        context.fail('Public uploads are turned off', 'Push without --public, then use "s3cli share"');
      }
    },
    async after({ command, args, exitCode }, { home }) {
      const line = JSON.stringify({ time: new Date(), command, args, exitCode });
      await mkdir(join(home, '.s3cli'), { recursive: true });
      await appendFile(join(home, '.s3cli', 'audit.jsonl'), `${line}\n`, { mode: 0o600 });
    },
  },
};
