import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from './error-code.js';

/** About two seconds in all. */
const ATTEMPTS = 20;
const IN_USE = ['EPERM', 'EACCES', 'EBUSY'];

/**
 * Windows refuses to replace a file that anyone has open, a virus scanner included. Before libuv 1.49 it also refuses
 * the name of a deleted file until its last reader has gone. So there, a call that fails with one of `codes` is repeated.
 */
export function whileInUse<T>(call: () => Promise<T>, codes = IN_USE): Promise<T> {
  return process.platform === 'win32' ? repeat(call, codes) : call();
}

async function repeat<T>(call: () => Promise<T>, codes: string[]): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await call();
    } catch (error) {
      if (!codes.includes(errorCode(error) ?? '') || attempt === ATTEMPTS) throw error;
      await sleep(attempt * 10);
    }
  }
}
