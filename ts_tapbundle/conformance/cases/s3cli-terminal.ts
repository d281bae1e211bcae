import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { ObjectStore } from '../../../ts/storage/index.js';
import { holds } from '../checks.js';
import type { Sandbox } from '../sandbox.js';

export interface Printed {
  exitCode: number;
  stdout: Buffer;
  stderr: string;
}

/** A temporary folder in which s3cli runs in this process, with the sandbox as its store. */
export class Terminal {
  private constructor(
    private readonly store: ObjectStore,
    private readonly folder: string,
  ) {}

  static async with(sandbox: Sandbox, work: (terminal: Terminal) => Promise<void>): Promise<void> {
    const folder = await mkdtemp(join(tmpdir(), 'tstest-conformance-'));
    try {
      await work(new Terminal(toStore(sandbox), folder));
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  /** Fails the case unless the command exits with `exitCode`. */
  async run(args: string[], { exitCode: expected = 0, stdin = [] as Uint8Array[] } = {}): Promise<Printed> {
    const { runS3cli } = await import('../../../ts/s3cli/index.js');
    const [stdout, stderr] = [new PassThrough(), new PassThrough()];
    const printed = Promise.all([stdout.toArray(), stderr.toArray()]);
    const { store, folder } = this;
    const io = { stdin: Readable.from(stdin), stdout, stderr, env: {}, cwd: folder, home: folder, store };
    const exitCode = await runS3cli(args, io);
    stdout.end();
    stderr.end();
    const [out, err] = (await printed).map((chunks) => Buffer.concat(chunks));
    const what = `s3cli ${args.join(' ')}`;
    holds(what, { exitCode, stderr: String(err) }, `the exit code ${expected}`, exitCode === expected);
    return { exitCode, stdout: out, stderr: String(err) };
  }

  /** Saves a file, pushes it and gives its ID. */
  async push(name: string, content: string | Uint8Array, ...flags: string[]): Promise<string> {
    await this.write(name, content);
    return String((await this.run(['push', name, '--output', 'short', ...flags])).stdout).trim();
  }

  async cat(reference: string): Promise<Buffer> {
    return (await this.run(['cat', reference])).stdout;
  }

  /** The files that `ls` shows, by name. */
  async ls(...args: string[]): Promise<{ id: string | null; key: string; name: string; size: number }[]> {
    return JSON.parse(String((await this.run(['ls', '--json', '--sort', 'name', '--order', 'asc', ...args])).stdout));
  }

  write(name: string, content: string | Uint8Array): Promise<void> {
    return writeFile(join(this.folder, name), content);
  }

  read(name: string): Promise<Buffer> {
    return readFile(join(this.folder, name));
  }

  files(): Promise<string[]> {
    return readdir(this.folder);
  }
}

function toStore(sandbox: Sandbox): ObjectStore {
  return new ObjectStore({
    capabilities: {
      ...sandbox.capabilities,
      copy: false,
      deleteMany: false,
      presign: false,
      buckets: false,
      expiry: false,
    },
    put: (key, body, options) => sandbox.put(key, body, options),
    async get(key, options) {
      const object = await sandbox.get(key, options);
      const info = { ...object, key: sandbox.relativeKey(object.key) };
      return { info, range: object.range, body: object, release: () => object.cancel() };
    },
    head: (key, options) => sandbox.head(key, options),
    delete: (key, options) => sandbox.delete(key, options),
    list: (options) => sandbox.list(options),
    publicUrl: (key) => sandbox.publicUrl(key),
    abandonPut: (key, token) => sandbox.abandonPut(key, token),
    close: async () => {},
  });
}
