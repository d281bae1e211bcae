import { isAbsolute, join } from 'node:path';
import type { S3cliIo } from '../io.js';

/** The XDG specification has a relative value ignored. */
export function dataHome({ env, home }: Pick<S3cliIo, 'env' | 'home'>): string {
  return env.XDG_DATA_HOME && isAbsolute(env.XDG_DATA_HOME) ? env.XDG_DATA_HOME : join(home, '.local', 'share');
}
