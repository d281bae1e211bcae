import type { Context } from '../../context.js';
import { loadSettings } from '../load-settings.js';
import { hostOf } from '../services.js';

/** Runs a change to one setting, and warns if that makes its profile mean AWS although the user did not name it. */
export async function warnOfAws<Result>(
  context: Context,
  path: readonly string[],
  change: () => Promise<Result>,
  isNamed = false,
): Promise<Result> {
  const profile = path[0] === 'profile' ? path[1] : 'default';
  const meansAws = async (): Promise<boolean> => {
    // Settings that cannot be read are reported by the commands that need them, and this one may be the repair.
    const settings = await loadSettings({ ...context.flags(), profile }, context.io).catch(() => undefined);
    return settings !== undefined && hostOf(settings) === 'AWS';
  };
  const before = await meansAws();
  const result = await change();
  if (!before && !isNamed && (await meansAws())) {
    const set = `s3cli ${profile === 'default' ? '' : `-p ${profile} `}config set`;
    context.output.warn(
      `Files now go to AWS S3, as no other provider or endpoint is set. For this machine's disk, run "${set} provider local"; for another service, "${set} endpoint URL".`,
    );
  }
  return result;
}
