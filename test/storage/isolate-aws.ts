import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Keeps the SDK away from the keys, the config and the metadata service of whoever runs the tests. */
export function isolateAws() {
  for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) delete process.env[name];
  const nothing = join(tmpdir(), 'tstest-no-such-folder', 'aws');
  Object.assign(process.env, {
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: nothing,
    AWS_SHARED_CREDENTIALS_FILE: nothing,
  });
}
