import { syncBuiltinESMExports } from 'node:module';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';

export const systemError = (code: string) => Object.assign(new Error(`${code}: injected`), { code });

/** Replaces a property, of one of Node's modules too, until the calling test ends or the result is called. */
export function replace(owner: object, name: string, make: (real) => unknown) {
  const real = owner[name];
  const set = (value: unknown) => {
    Object.defineProperty(owner, name, { value });
    syncBuiltinESMExports();
  };
  set(make(real));
  onScopeEnd(() => set(real));
  return () => set(real);
}
