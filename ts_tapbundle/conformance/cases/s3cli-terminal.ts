import { mkdir, mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { type BucketAdmin, ObjectStore } from '../../../ts/storage/index.js';
import type { Case, CaseContext } from '../case.js';
import { holds, same } from '../checks.js';
import type { Sandbox } from '../sandbox.js';

export interface Printed {
  exitCode: number;
  stdout: Buffer;
  stderr: string;
}

/** What s3cli may do beyond the sandbox's prefix. */
interface Leave {
  admin?: BucketAdmin;
  /** The bucket is the suite's own, so it may be given lifecycle rules. */
  ownsBucket?: boolean;
}

/** The fields of `--json` that cases look at. */
export interface FileJson {
  id: string | null;
  key: string;
  name: string;
  size: number;
  etag: string;
  encrypted?: boolean;
  url?: string;
  expiresAt?: string | null;
}

/** A case that runs s3cli on the sandbox. */
export function command(
  id: string,
  rule: string,
  steps: (cli: Terminal, store: Sandbox, context: CaseContext) => Promise<void>,
): Case {
  return { id, rule, run: (store, context) => Terminal.with(store, (cli) => steps(cli, store, context)) };
}

/** A temporary folder in which s3cli runs in this process, with the sandbox as its store. */
export class Terminal {
  readonly env: Record<string, string> = {};

  private constructor(
    private readonly store: ObjectStore,
    private readonly folder: string,
    /** The key of each put that s3cli has made. */
    readonly written: string[],
  ) {}

  static async with(sandbox: Sandbox, work: (terminal: Terminal) => Promise<void>, leave: Leave = {}): Promise<void> {
    const folder = await mkdtemp(join(tmpdir(), 'tstest-conformance-'));
    try {
      const written: string[] = [];
      await work(new Terminal(toStore(sandbox, leave, written), folder, written));
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  /** Fails the case unless the command exits with `exitCode`. */
  async run(args: string[], { exitCode: expected = 0, stdin = [] as Uint8Array[] } = {}): Promise<Printed> {
    const { runS3cli } = await import('../../../ts/s3cli/index.js');
    const [stdout, stderr] = [new PassThrough(), new PassThrough()];
    const printed = Promise.all([stdout.toArray(), stderr.toArray()]);
    const { store, folder, env } = this;
    const io = { stdin: Readable.from(stdin), stdout, stderr, env, cwd: folder, home: folder, store };
    const exitCode = await runS3cli(args, io);
    stdout.end();
    stderr.end();
    const [out, err] = (await printed).map((chunks) => Buffer.concat(chunks));
    const what = `s3cli ${args.join(' ')}`;
    holds(what, { exitCode, stderr: String(err) }, `the exit code ${expected}`, exitCode === expected);
    return { exitCode, stdout: out, stderr: String(err) };
  }

  async json(...args: string[]): Promise<FileJson[]> {
    return JSON.parse(String((await this.run([...args, '--json'])).stdout));
  }

  /** Fails the case unless the command fails with this code. */
  async refuses(args: string[], code: string): Promise<void> {
    const { stderr } = await this.run([...args, '--json'], { exitCode: 1 });
    same(`the error of s3cli ${args.join(' ')}`, /"code": ?"(\w+)"/.exec(stderr)?.[1], code);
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
  ls(...args: string[]): Promise<FileJson[]> {
    return this.json('ls', '--sort', 'name', '--order', 'asc', ...args);
  }

  async write(name: string, content: string | Uint8Array): Promise<void> {
    const path = join(this.folder, name);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, content, { mode: 0o600 });
  }

  read(name: string): Promise<Buffer> {
    return readFile(join(this.folder, name));
  }

  async files(subfolder = ''): Promise<string[]> {
    return (await readdir(join(this.folder, subfolder))).sort();
  }
}

/** Offers what the sandbox's provider declares, so that s3cli takes the paths that it would take for a user. */
function toStore(sandbox: Sandbox, { admin, ownsBucket = false }: Leave, written: string[]): ObjectStore {
  const { capabilities } = sandbox;
  const notAllowed = (): Promise<never> => Promise.reject(new Error('This case may not change buckets.'));
  return new ObjectStore({
    capabilities: { ...capabilities, expiry: capabilities.expiry && ownsBucket },
    put(key, body, options) {
      written.push(key);
      return sandbox.put(key, body, options);
    },
    async get(key, options) {
      const object = await sandbox.get(key, options);
      const info = { ...object, key: sandbox.relativeKey(object.key) };
      return { info, range: object.range, body: object, release: () => object.cancel() };
    },
    head: (key, options) => sandbox.head(key, options),
    delete: (key, options) => sandbox.delete(key, options),
    deleteMany: async (keys, options) => (await sandbox.deleteMany(keys, options)).failed,
    list: (options) => sandbox.list(options),
    copy: (from, to, options) => sandbox.copy(from, to, options),
    presign: (key, options) => sandbox.presign(key, options),
    publicUrl: (key) => sandbox.publicUrl(key),
    abandonPut: (key, token) => sandbox.abandonPut(key, token),
    buckets: admin ?? { list: () => sandbox.buckets(), create: notAllowed, remove: notAllowed },
    close: async () => {},
  });
}
