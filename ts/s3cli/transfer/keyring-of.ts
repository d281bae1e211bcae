import { Keyring, sharedSalt } from '../encryption/index.js';
import { perRun } from './per-run.js';

export const keyringOf = perRun(async (context): Promise<Keyring> => {
  const { keyFile, passphrase } = await context.settings();
  return new Keyring({ keyFile, passphrase, salt: async () => sharedSalt(await context.store(), context.io.signal) });
});
