import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Child, type ChildOptions } from './child.js';
import { denoImportMap } from './deno-import-map.js';
import { findProgram } from './find-program.js';
import { HostMessageReader } from './host-message-reader.js';
import { renderHost } from './program-host.js';
import type { FileEnd, FileInput, FileSink, PreparedFile, Runtime } from './runtime.js';

interface Program {
  title: string;
  env: NodeJS.ProcessEnv;
  /** The arguments that start `host`. They may name further files, written beside it. */
  args(host: string, file: string, cwd: string): string[];
}

const PROGRAMS: Record<'deno' | 'bun', Program> = {
  deno: {
    title: 'Deno',
    env: { DENO_NO_UPDATE_CHECK: '1' },
    args(host, file, cwd) {
      const map = `${host}.map.json`;
      writeFileSync(map, JSON.stringify(denoImportMap(file, cwd)));
      // `eval` grants every permission and, unlike `run`, looks for the project from the working folder.
      // Sloppy imports let `./a.js` mean `./a.ts`, as it does on Node.
      const start = `import ${JSON.stringify(pathToFileURL(host).href)}`;
      return ['eval', '--quiet', '--unstable-sloppy-imports', '--import-map', map, start];
    },
  },
  // Without a node_modules folder, Bun would download whatever a file imports.
  bun: { title: 'Bun', env: {}, args: (host) => ['run', '--no-install', host] },
};

/** Runs each file in a Deno or Bun process of its own, which compiles the file itself. */
export class ProgramRuntime implements Runtime {
  private readonly command?: string;

  constructor(
    private readonly name: keyof typeof PROGRAMS,
    private readonly options: ChildOptions,
  ) {
    this.command = findProgram(name, options);
  }

  prepare(input: FileInput): PreparedFile {
    const started: Child[] = [];
    return {
      run: (sink, signal) => this.run(input, sink, signal, started),
      discard: async () => {},
      processIds: async () => started.flatMap((child) => child.processIds),
    };
  }

  async close(): Promise<void> {}

  private async run(input: FileInput, sink: FileSink, signal: AbortSignal, started: Child[]): Promise<FileEnd> {
    const { name, command } = this;
    const { title, args, env } = PROGRAMS[name];
    if (!command) {
      const reason = `${title} is not installed: there is no ${name} on PATH or in node_modules/.bin`;
      return { type: 'skipped', reason };
    }
    let folder: string | undefined;
    try {
      folder = mkdtempSync(join(tmpdir(), 'tstest-host-'));
      const host = join(folder, 'host.mjs');
      const token = `\x1e${randomUUID()}`;
      writeFileSync(host, renderHost(token, input));
      const options = { cwd: this.options.cwd, env: { ...env, ...this.options.env } };
      const stdin = input.options.paced ? 'pipe' : 'ignore';
      const child = new Child(command, args(host, input.planned.absolutePath, options.cwd), options, stdin);
      started.push(child);
      const reader = new HostMessageReader(token, sink, (order) => child.input(`${JSON.stringify(order)}\n`));
      const end = await child.run(reader, signal);
      reader.end();
      return end.type === 'exit' ? { ...end, idle: reader.idle } : end;
    } catch (error) {
      sink.fail({ message: `${title} could not be started: ${(error as Error).message}` });
      return { type: 'failed' };
    } finally {
      if (folder) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    }
  }
}
