import { randomUUID } from 'node:crypto';
import {
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A correct plugin that throws for a missing file or a long name, gives Buffers, and decodes as TextDecoder does. */
export async function createPlugin() {
  const root = mkdtempSync(join(tmpdir(), 'tstest-plugin-'));
  process.once('exit', () => rmSync(root, { recursive: true, force: true }));
  const file = (path) => join(root, Buffer.from(path).toString('hex'));
  const load = (path) => (existsSync(file(path)) ? readFileSync(file(path)) : null);
  const paths = () =>
    readdirSync(root)
      .filter((name) => !name.includes('-'))
      .map((name) => Buffer.from(name, 'hex').toString());
  return {
    async write(_bucket, path, content) {
      const temporary = join(root, randomUUID());
      writeFileSync(temporary, content);
      renameSync(temporary, file(path));
    },
    read: async (_bucket, path) => load(path) && new TextDecoder().decode(load(path)),
    readBuffer: async (_bucket, path) => load(path),
    delete: async (_bucket, path) => unlinkSync(file(path)),
    move: async (_bucket, from, to) => renameSync(file(from), file(to)),
    list: async (_bucket, prefix = '') => paths().filter((path) => path.startsWith(prefix)),
    exists: async (_bucket, path) => existsSync(file(path)),
    checkAuth: async () => existsSync(root),
  };
}
