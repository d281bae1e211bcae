import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Child, type ChildOptions } from './child.js';
import { findProgram } from './find-program.js';
import { HostMessageReader } from './host-message-reader.js';
import { renderHost } from './program-host.js';
import type { FileEnd, FileInput, FileSink, PreparedFile, Runtime } from './runtime.js';

const PROGRAMS = {
  deno: {
    title: 'Deno',
    // Sloppy imports let `./a.js` mean `./a.ts`, as it does on Node.
    args: ['run', '--allow-all', '--no-check', '--quiet', '--unstable-sloppy-imports'],
    env: { DENO_NO_UPDATE_CHECK: '1' },
  },
  // Without a node_modules folder, Bun would download whatever a file imports.
  bun: { title: 'Bun', args: ['run', '--no-install'], env: {} },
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
    return { run: (sink, signal) => this.run(input, sink, signal), discard: async () => {} };
  }

  async close(): Promise<void> {}

  private async run(input: FileInput, sink: FileSink, signal: AbortSignal): Promise<FileEnd> {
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
      const reader = new HostMessageReader(token, sink);
      const options = { cwd: this.options.cwd, env: { ...env, ...this.options.env } };
      const end = await new Child(command, [...args, host], options).run(reader, signal);
      reader.end();
      return end.type === 'exit' ? { ...end, idle: reader.idle } : end;
    } catch (error) {
      sink.fail({ message: `${title} could not be started: ${(error as Error).message}` });
      return { type: 'failed' };
    } finally {
      if (folder) rmSync(folder, { recursive: true, force: true });
    }
  }
}
