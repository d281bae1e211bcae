import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { openStore } from '../../ts/storage/index.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { createCli } from './harness.js';

function withShortcuts(cli, more) {
  return {
    ...cli,
    ...more,
    keys: async (...args) => (await cli.json('ls', ...args)).map(({ key }) => key).sort(),
    cat: async (reference) => (await cli.run(['cat', reference])).stdout,
    /** The exit code and the errors of a run that is expected to fail. */
    async fail(...args) {
      const { code, stderr, stdout } = await cli.run([...args, '--json']);
      const errors = stderr.split('\n').flatMap((line) => (line && JSON.parse(line).error) || []);
      return { exit: code, ...errors[0], errors, stdout };
    },
    async configure(toml) {
      await mkdir(join(cli.home, '.s3cli'), { recursive: true });
      await writeFile(join(cli.home, '.s3cli', 'config.toml'), toml);
    },
  };
}

/** The command on the local provider. `store` is the same folder, as another tool sees it. */
export async function onLocal() {
  const cli = await createCli({ store: undefined, env: { S3CLI_PROVIDER: 'local', S3CLI_BUCKET: 'files' } });
  const store = await openStore({ provider: 'fs', root: join(cli.home, '.s3cli', 'storage', 'files') });
  onScopeEnd(() => store.close());
  return withShortcuts(cli, { store, bucket: 'files' });
}

/** The command on a server of its own. `store` is the same bucket, as another tool sees it. */
export async function onS3(env = {}) {
  const s3 = await fixtures.s3Server();
  const cli = await createCli({ store: undefined, env: { ...s3.env, ...env } });
  return withShortcuts(cli, { s3, store: s3.store, bucket: s3.bucket });
}

export const PLACES = Object.entries({ local: onLocal, S3: onS3 });
