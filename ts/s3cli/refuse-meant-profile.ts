import type { Command } from 'commander';
import { usageError } from './cli-error.js';
import { readConfig } from './config/index.js';
import type { Context } from './context.js';

/**
 * Before a command `-p` takes a profile, and after `push` or `share` it means public. So there, a word after it must
 * be a file, and must not be a profile's name as well.
 */
export async function refuseMeantProfile(
  context: Context,
  command: Command,
  isFile: (word: string) => Promise<boolean>,
): Promise<void> {
  if (!command.opts().public) return;
  const typed = command.parent?.args ?? [];
  const words = typed.filter((word, at) => /^-[vd]*p$/.test(typed[at - 1] ?? '') && command.args.includes(word));
  for (const word of words) {
    const isProfile = (await readConfig(context.flags(), context.io)).config.profiles.has(word);
    if (!isProfile && (await isFile(word))) continue;
    throw usageError(
      `After ${command.name()}, -p means --public, and the word after it is ${isProfile ? 'a profile' : 'no file'}`,
      `For the profile, write --profile ${word}. For a public file, write --public`,
      { Word: word },
    );
  }
}
