import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { findOnPath } from '../../execute/find-program.js';

/** Forking a small shell takes a fraction of the time that forking the runner would. It ends with its input. */
const SCRIPT =
  'while read -r mask ids; do for id in $ids; do "$0" -p "$mask" "$id" & done >/dev/null 2>&1; wait; echo; done';
/** Places in /proc/PID/stat, counted from 1. */
const STAT = { firstAfterName: 3, faultsOfChildren: 11, core: 39 };

function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}

function statOf(id: number, field: number): number {
  const stat = readProc(`${id}/stat`);
  return Number(stat.slice(stat.lastIndexOf(')') + 2).split(' ')[field - STAT.firstAfterName]) || 0;
}

/** A number that grows whenever a child of one of these processes has ended. */
export function childActivity(ids: number[]): number {
  return ids.reduce((total, id) => total + statOf(id, STAT.faultsOfChildren), 0);
}

/**
 * Keeps the main threads of a pair on one core. Left alone, each would settle on a core of its own, and the cores of a
 * shared machine differ in speed by half for seconds on end, which taking turns cannot cancel. Other threads stay free.
 * It needs Linux and `taskset`; elsewhere it does nothing.
 */
export class CoreSharing {
  private readonly taskset = process.platform === 'linux' ? findOnPath(['taskset'], process.env) : undefined;
  private readonly allCores = /^Cpus_allowed:\s*(\S+)/m.exec(readProc('self/status'))?.[1].replaceAll(',', '');
  private shell?: ChildProcessByStdio<Writable, Readable, null>;
  private ended?: Promise<void>;
  private onAnswer?: () => void;

  /** Whether installing `taskset` would help. */
  get lacksTaskset(): boolean {
    return process.platform === 'linux' && !this.taskset;
  }

  /** Holds the processes on the core where the scheduler last put one of them, until `work` has ended. */
  async during<T>(ids: number[], work: () => Promise<T>): Promise<T> {
    if (!this.taskset || !this.allCores || ids.length < 2) return work();
    await this.confine(ids, (1n << BigInt(statOf(ids[0], STAT.core))).toString(16));
    try {
      return await work();
    } finally {
      // A thread inherits the limit, so the next benchmark's set-up must not run under it.
      await this.confine(ids, this.allCores);
    }
  }

  async close(): Promise<void> {
    this.shell?.stdin.end();
    await this.ended;
  }

  private async confine(ids: number[], mask: string): Promise<void> {
    this.shell ??= this.startShell();
    if (this.shell.stdout.destroyed) return;
    const answered = new Promise<void>((resolve) => {
      this.onAnswer = resolve;
    });
    this.shell.stdin.write(`${mask} ${ids.join(' ')}\n`);
    await Promise.race([answered, this.ended]);
  }

  private startShell(): ChildProcessByStdio<Writable, Readable, null> {
    const shell = spawn('/bin/sh', ['-c', SCRIPT, this.taskset as string], { stdio: ['pipe', 'pipe', 'ignore'] });
    shell.stdin.on('error', () => {});
    shell.stdout.on('data', () => this.onAnswer?.());
    this.ended = new Promise((resolve) => shell.on('error', () => resolve()).on('close', () => resolve()));
    return shell;
  }
}
