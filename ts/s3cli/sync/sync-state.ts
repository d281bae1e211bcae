import { createHash } from 'node:crypto';
import { closeSync, fsyncSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CliError, codeOf } from '../cli-error.js';
import { renamePatiently } from '../rename-patiently.js';

const VERSION = 1;
const PIECE_LENGTH = 32 * 1024;

/** What both sides held when they last agreed on a path. */
export interface Agreed {
  /** Of the file; between two stores, of the source object. */
  stamp: string;
  settled: boolean;
  hash: string;
  etag: string;
  /**
   * This side was about to be written, and the outcome was never recorded. The record then counts only while that side
   * is untouched: after an unrecorded write, an edit back to the recorded content would pass for no edit at all.
   */
  doubt?: 'local' | 'remote';
}

/** Tells a folder from another that has come to be at its path. */
export interface FolderMark {
  inode: number;
  /** Absent where the system may be giving the time of the last change instead. */
  born?: number;
}

type Row = [path: string, stamp: string, settled: boolean, hash: string, etag: string, doubt?: Agreed['doubt']];

interface Body {
  pair: string[];
  folder?: FolderMark;
  mounts: string[];
  files: Row[];
}

/** The memory of one pair of places. Without it a sync compares more and keeps more, and loses nothing. */
export class SyncState {
  readonly files = new Map<string, Agreed>();
  readonly location: string;
  folder?: FolderMark;
  mounts: string[] = [];
  #written?: string;

  constructor(
    stateFolder: string,
    private readonly pair: string[],
  ) {
    this.location = join(stateFolder, 'sync', `${digest(JSON.stringify(pair)).slice(0, 32)}.jsonl`);
  }

  /** Gives the reason if there is a file that cannot be used. One in a newer format is an error. */
  load(): string | undefined {
    let text: string;
    try {
      text = readFileSync(this.location, 'utf8');
    } catch (error) {
      return codeOf(error) === 'ENOENT' ? undefined : 'cannot be read';
    }
    const [first, second = ''] = text.split('\n');
    const { version, sha256 } = parseHeader(first);
    if (typeof version === 'number' && version > VERSION) {
      throw new CliError('NewerFormat', 'A newer s3cli wrote the state of this sync', {
        details: { File: this.location },
        help: 'Update s3cli, or delete the file to compare both sides afresh',
      });
    }
    if (version !== VERSION || typeof sha256 !== 'string' || sha256 !== digest(second)) return 'is damaged';
    const body: Body = JSON.parse(second);
    if (JSON.stringify(body.pair) !== JSON.stringify(this.pair)) return 'belongs to other places';
    for (const [path, stamp, settled, hash, etag, doubt] of body.files) {
      this.files.set(path, { stamp, settled, hash, etag, doubt });
    }
    this.folder = body.folder;
    this.mounts = body.mounts;
    this.#written = sha256;
    return undefined;
  }

  /** Replaces the file whole, unless nothing has changed. */
  save(): void {
    const hash = createHash('sha256');
    for (const piece of this.#body()) hash.update(piece);
    const sha256 = hash.digest('hex');
    if (sha256 === this.#written) return;
    mkdirSync(dirname(this.location), { recursive: true, mode: 0o700 });
    const fd = openSync(`${this.location}.new`, 'w', 0o600);
    try {
      writeFileSync(fd, `${JSON.stringify({ version: VERSION, sha256 })}\n`);
      for (const piece of this.#body()) writeFileSync(fd, piece);
      writeFileSync(fd, '\n');
      fsyncSync(fd);
    } finally {
      closeSync(fd);
    }
    renamePatiently(`${this.location}.new`, this.location);
    this.#written = sha256;
  }

  /** A `Body` as JSON, in pieces, so that a large tree's is never in memory whole. */
  *#body(): Generator<string> {
    const empty: Body = { pair: this.pair, folder: this.folder, mounts: this.mounts, files: [] };
    let piece = JSON.stringify(empty).slice(0, -']}'.length);
    let separator = '';
    for (const [path, { stamp, settled, hash, etag, doubt }] of this.files) {
      const row: Row = doubt ? [path, stamp, settled, hash, etag, doubt] : [path, stamp, settled, hash, etag];
      piece += separator + JSON.stringify(row);
      separator = ',';
      if (piece.length < PIECE_LENGTH) continue;
      yield piece;
      piece = '';
    }
    yield `${piece}]}`;
  }
}

function parseHeader(line: string): { version?: unknown; sha256?: unknown } {
  try {
    return JSON.parse(line) ?? {};
  } catch {
    return {};
  }
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
