import type { TapTools } from '../tap-tools.js';
import type { Benchmark } from './bench-options.js';

/** Makes this many calls, and yields the milliseconds spent in them. */
export type Loop = (calls: number) => number | Promise<number>;

export interface LoopParts extends Pick<Benchmark, 'run' | 'setupEach' | 'teardownEach'> {
  /** What `setup` returned. */
  shared: unknown;
  /** The function's first argument, unless `setupEach` makes one. */
  input: unknown;
  tools: TapTools;
  now(): number;
  /** Throws once the test has been given up on, which can happen wherever the loop awaits. */
  checkOpen(): void;
}

const isThenable = (name: string): string => `typeof ${name} === 'object' && typeof ${name}?.then === 'function'`;

// The first two read the clock outside the function that loops, so that the optimiser meets no code it has not seen run.
const BODIES = {
  sync: `
    const repeat = (calls) => {
      for (let call = 0; call < calls; call++) {
        const result = run(input, tools);
        if (${isThenable('result')}) refusePromise();
        sink.KEPT = result;
      }
    };
    return (calls) => {
      const start = now();
      repeat(calls);
      return now() - start;
    };`,
  async: `
    const repeat = async (calls) => {
      for (let call = 0; call < calls; call++) {
        sink.KEPT = await run(input, tools);
        checkOpen();
      }
    };
    return async (calls) => {
      const start = now();
      await repeat(calls);
      return now() - start;
    };`,
  // Set-up, call and tear-down alternate strictly, as they often share state. So each call is timed by itself.
  single: `
    return async (calls) => {
      let spent = 0;
      for (let call = 0; call < calls; call++) {
        let value = setupEach ? setupEach(shared, tools) : input;
        if (${isThenable('value')}) value = await value;
        const made = setupEach ? value : shared;
        try {
          checkOpen();
          const start = now();
          const result = run(value, tools);
          sink.KEPT = ${isThenable('result')} ? await result : result;
          spent += now() - start;
        } catch (thrown) {
          try { await teardownEach?.(made, tools); } catch {}
          throw thrown;
        }
        const ended = teardownEach?.(made, tools);
        if (${isThenable('ended')}) await ended;
        checkOpen();
      }
      return spent;
    };`,
};

let loopCount = 0;

/**
 * Compiles a loop for one benchmark alone. In a shared loop the engine would inline the first benchmark's function and
 * no later one. Each result is stored where the optimiser cannot prove it unused. The field's name is unique, which keeps
 * both the compiled code and the field's type from being shared.
 */
export function compileLoop(kind: keyof typeof BODIES, parts: LoopParts): Loop {
  const source = `'use strict';
    const { run, setupEach, teardownEach, shared, input, tools, now, checkOpen } = parts;
    const sink = { KEPT: 0 };
    parts.sink = sink;
    ${BODIES[kind]}`.replaceAll('KEPT', `kept${++loopCount}`);
  return new Function('parts', 'refusePromise', source)({ ...parts }, refusePromise);
}

function refusePromise(): never {
  throw new Error(
    "The benchmark's function returned a promise, though its first call did not. Make it async, so that every call is awaited.",
  );
}
