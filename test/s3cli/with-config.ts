import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { loadSettings } from '../../ts/s3cli/config/index.js';
import { createCli } from './harness.js';

export const SAMPLE = await readFile(new URL('../formats/s3cli-config/v1.toml', import.meta.url), 'utf8');

/** The command with this config file, or none, in a home of its own. */
export async function withConfig(content?) {
  const cli = await createCli({ store: undefined });
  const file = join(cli.home, '.s3cli', 'config.toml');
  const write = async (path, text) => {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text, { mode: 0o600 });
  };
  if (content !== undefined) await write(file, content);
  return {
    ...cli,
    file,
    write,
    text: () => readFile(file, 'utf8'),
    settings: (flags = {}, env = {}) => loadSettings(flags, { env, cwd: cli.cwd, home: cli.home }),
  };
}
