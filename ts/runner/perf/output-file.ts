import { randomBytes } from 'node:crypto';
import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { UsageError } from '../usage-error.js';

/** What follows a flag whose file was forgotten: a flag, a target or a source file. One letter and a colon is a drive. */
const NOT_AN_OUTPUT =
  /^$|^-|^[a-z][a-z\d+.-]+:(?:\/|\.|$)|^(?:file|memory):|\.(?:[cm]?[jt]sx?|tap)$|(?:^|[\\/])package\.json$/i;

/** These may lead to a log file that the shell has opened. */
const STREAM = /^\/dev\/(?:stdout|stderr|fd\/\d+)$/;

/** A file that a flag names, which is replaced whole or not at all. */
export class OutputFile {
  /** With links followed, so that a link stays one. */
  readonly path: string;

  constructor(
    readonly flag: string,
    readonly name: string,
  ) {
    // The name is not repeated, because a target's URL may hold a secret.
    if (NOT_AN_OUTPUT.test(name))
      throw new UsageError(`${flag} needs a file to write, and what follows it is a flag, a target or a source file.`);
    this.path = OutputFile.locate(name);
  }

  static locate(name: string): string {
    try {
      return statSync(name).isFile() ? realpathSync.native(name) : resolve(name);
    } catch {
      return resolve(name);
    }
  }

  /** Makes the folder, and throws now if `write` is bound to fail. What the file holds stays. */
  check(): void {
    this.attempt((temporary) => {
      if (/[\\/]$/.test(this.name) || statSync(this.path, { throwIfNoEntry: false })?.isDirectory())
        throw new Error('it is a folder');
      mkdirSync(dirname(this.path), { recursive: true });
      if (existsSync(this.path)) accessSync(this.path, constants.W_OK);
      if (!this.isDevice) writeFileSync(temporary, '', { flag: 'wx' });
    });
  }

  write(text: string): void {
    this.attempt((temporary) => {
      if (this.isDevice) return writeFileSync(this.name, text, { flag: 'a' });
      // A test may have cleared the folder since the check.
      mkdirSync(dirname(this.path), { recursive: true });
      const mode = statSync(this.path, { throwIfNoEntry: false })?.mode;
      writeFileSync(temporary, text, { flag: 'wx', flush: true, mode });
      renameSync(temporary, this.path);
    });
  }

  /** Empties a file that exists, so that an old report never passes for this run's. */
  clear(): void {
    if (existsSync(this.path) && !this.isDevice) this.write('');
  }

  /** /dev/stdout or a pipe, which must be written and not replaced. */
  private get isDevice(): boolean {
    return STREAM.test(this.name) || statSync(this.path, { throwIfNoEntry: false })?.isFile() === false;
  }

  private attempt(work: (temporary: string) => void): void {
    const temporary = join(dirname(this.path), `.tstest-${randomBytes(6).toString('hex')}.tmp`);
    try {
      work(temporary);
    } catch (error) {
      const reason = (error as Error).message.replace(/, \w+ '.*$/s, '');
      throw new UsageError(`Cannot write ${this.name} for ${this.flag}: ${reason}. Name a file that you may write.`);
    } finally {
      if (existsSync(temporary)) rmSync(temporary);
    }
  }
}
