import type { Context } from '../context.js';

/** Makes `create` run once for each context, however many transfers ask. */
export function perRun<Value>(create: (context: Context) => Value): (context: Context) => Value {
  const values = new WeakMap<Context, Value>();
  return (context) => {
    const value = values.get(context) ?? create(context);
    values.set(context, value);
    return value;
  };
}
