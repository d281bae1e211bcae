import { appendFileSync, closeSync, existsSync, fstatSync, mkdirSync, openSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';
import type { LogSettings } from '../../config.js';
import { onNextTurn } from '../../next-turn.js';

type OnError = (problem: string, error: unknown) => void;

/**
 * A log file whose newest lines are always at `path`; older ones move to `path.1`, `path.2` and so on. The lines of
 * one turn of the event loop are written together, so none wait in memory for longer than that.
 */
export class RotatingFile {
  readonly #path: string;
  readonly #rotation: LogSettings['rotation'];
  readonly #onError: OnError;
  #descriptor?: number;
  /** Bytes that still fit. A device or a pipe has room for ever. */
  #room = 0;
  #lines: string[] = [];
  #failing = false;
  #closed = false;

  /** Throws if the file cannot be opened. A later failure goes to `onError`, once until a write succeeds again. */
  constructor(path: string, rotation: LogSettings['rotation'], onError: OnError) {
    this.#path = path;
    this.#rotation = rotation;
    this.#onError = onError;
    this.#open();
  }

  readonly write = (line: string): void => {
    if (!this.#closed && this.#lines.push(`${line}\n`) === 1) onNextTurn(() => this.#flush());
  };

  close(): void {
    this.#flush();
    this.#closed = true;
    this.#shut();
  }

  #open(): number {
    mkdirSync(dirname(this.#path), { recursive: true });
    this.#descriptor = openSync(this.#path, 'a', 0o640);
    const stats = fstatSync(this.#descriptor);
    this.#room = stats.isFile() && !this.#path.startsWith('/dev/') ? this.#rotation.maxSize - stats.size : Infinity;
    return this.#descriptor;
  }

  #shut(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  #flush(): void {
    const lines = this.#lines.splice(0);
    if (lines.length === 0) return;
    try {
      let descriptor = this.#descriptor ?? this.#open();
      let text = '';
      for (const line of lines) {
        const size = Buffer.byteLength(line);
        if (size > this.#room && this.#room < this.#rotation.maxSize) {
          appendFileSync(descriptor, text);
          text = '';
          descriptor = this.#rotate();
        }
        text += line;
        this.#room -= size;
      }
      appendFileSync(descriptor, text);
      this.#failing = false;
    } catch (error) {
      if (!this.#failing) this.#onError('A log file cannot be written, so lines are lost', error);
      this.#failing = true;
      // Opening it again learns its true size, so lines that were lost do not push old files out.
      this.#shut();
    }
  }

  #rotate(): number {
    this.#shut();
    try {
      this.#moveUp();
    } catch (error) {
      // Windows refuses while a viewer has the file open. It is tried again after as much more has been written.
      this.#onError('A log file cannot be rotated, so it goes on growing', error);
    }
    const descriptor = this.#open();
    this.#room = this.#rotation.maxSize;
    return descriptor;
  }

  /** Only as far as the first free name, so that a rotation that keeps failing pushes no more old files out. */
  #moveUp(): void {
    const pathAt = (age: number): string => (age === 0 ? this.#path : `${this.#path}.${age}`);
    let free = 0;
    while (free < this.#rotation.maxFiles && existsSync(pathAt(free))) free++;
    for (let age = free; age > 0; age--) renameSync(pathAt(age - 1), pathAt(age));
  }
}
