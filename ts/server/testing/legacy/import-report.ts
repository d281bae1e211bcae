import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { printable } from '../../../text/index.js';

/** Lines for people, on what an import could not take as it was. Each is saved at once, so a crash loses none. */
export class ImportReport {
  readonly lines: Set<string>;

  constructor(readonly path: string) {
    this.lines = new Set(existsSync(path) ? readFileSync(path, 'utf8').split('\n').filter(Boolean) : []);
  }

  /** `file` is relative to the imported folder. */
  add(file: string, problem: string): void {
    const line = printable(`${file} ${problem}`);
    if (this.lines.has(line)) return;
    appendFileSync(this.path, `${line}\n`, { flush: true });
    this.lines.add(line);
  }
}
