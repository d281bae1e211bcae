import { randomUUID } from 'node:crypto';
import { mkdir, open, readlink, realpath, rm, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { detectEncoding } from '../../../text/index.js';
import { CliError } from '../../cli-error.js';
import type { Context } from '../../context.js';
import { renamePatiently } from '../../rename-patiently.js';
import { combineLayers } from '../combine-layers.js';
import { configError } from '../config-error.js';
import type { Layer, Values } from '../fields.js';
import { locateConfig } from '../load-settings.js';
import { type ConfigFile, parseConfig } from '../parse-config.js';
import { parseToml } from '../parse-toml.js';
import { MAX_BYTES, readTextFile } from '../read-text-file.js';
import { hostOf } from '../services.js';
import { withLock } from './with-lock.js';

/**
 * Replaces the config file's text, whole or not at all, with mode 600. `change` sees what the last writer left, or
 * undefined if there is no file. With `replacing`, the old text need not be TOML. Resolves to the file's path.
 */
export async function updateConfig(
  { io, flags }: Context,
  change: (text: string | undefined) => string,
  { replacing = false } = {},
): Promise<string> {
  const { file } = locateConfig(flags(), io);
  const target = await followLinks(file);
  if ((await stat(target).catch(() => undefined))?.isFile() === false) {
    throw configError('The config file is not a regular file', 'Name another with --config', { File: file });
  }
  await mkdir(dirname(target), { recursive: true, mode: 0o700 });
  await withLock(target, io.signal, async (assertHeld) => {
    const old = replacing ? undefined : readTextFile(target);
    if (old) parseToml(old.text, file);
    if (old?.text.includes('\ufffd')) {
      throw configError('A comment is not in UTF-8, and would be damaged', 'Save the file as UTF-8', { File: file });
    }
    const text = change(old?.text);
    if (text === (old?.text ?? '') && !old?.openToOthers) return;
    parseToml(text, file);
    // A file with several faults must be mendable one at a time.
    const before = unlessInvalid(() => parseConfig(old?.text ?? '', file, io.home));
    if (before) keepKeysAtTheirHosts(before, parseConfig(text, file, io.home));
    const bytes = encodeLike(old?.bytes, text);
    if (bytes.length > MAX_BYTES) throw configError('The config file would pass 1 MiB', 'Remove what is not needed');

    const draft = `${target}.${randomUUID()}.tmp`;
    try {
      const handle = await open(draft, 'wx', 0o600);
      await handle
        .writeFile(bytes)
        .then(() => handle.sync())
        .finally(() => handle.close());
      await assertHeld();
      renamePatiently(draft, target);
    } finally {
      await rm(draft, { force: true });
    }
  });
  return file;
}

/** A profile with keys of its own and the host of `[default]` would follow a change there to another host. */
function keepKeysAtTheirHosts(before: ConfigFile, after: ConfigFile): void {
  const layer = (values: Values = {}): Layer => ({ values, source: () => '' });
  const hostIn = (base: Values, profile: Values): string | undefined =>
    unlessInvalid(() =>
      hostOf(combineLayers({ base: layer(base), profile: layer(profile), variables: layer(), flags: layer() }).values),
    );
  for (const [name, profile] of after.profiles) {
    const [was, is] = [hostIn(before.default, profile), hostIn(after.default, profile)];
    if (!profile.secretKey || !was || was === is) continue;
    throw configError(
      `This would move the keys of [profile.${name}] to another host, since it inherits its service from [default]`,
      `Nothing was changed. First give it its own: "s3cli config set profile.${name}.endpoint URL"`,
      { Host: was },
    );
  }
}

function unlessInvalid<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof CliError) return undefined;
    throw error;
  }
}

/** A config file is often a link into a folder of dotfiles, and must stay one. */
async function followLinks(file: string): Promise<string> {
  try {
    return await realpath(file);
  } catch {
    return resolve(dirname(file), await readlink(file).catch(() => file));
  }
}

function encodeLike(old: Buffer | undefined, text: string): Buffer {
  const encoding = old ? detectEncoding(old) : 'utf-8';
  if (encoding === 'utf-8') return Buffer.from(old?.[0] === 0xef ? `\ufeff${text}` : text);
  const bytes = Buffer.from(`\ufeff${text}`, 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}
