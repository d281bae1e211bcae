import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installPeers } from '../bench/peers.mjs';

export const publishedFolder = () =>
  installPeers('libraries', { '@push.rocks/smartbucket': '4.6.0', '@push.rocks/smartfs': '1.5.0' });

/** Loads a published package, or one of their dependencies, as an oracle. The first call on a machine installs them. */
export function importPublished(name: '@push.rocks/smartbucket' | '@push.rocks/smartfs' | 'minimatch') {
  const folder = publishedFolder();
  return import(/* tstest-native */ pathToFileURL(createRequire(join(folder, 'package.json')).resolve(name)).href);
}
