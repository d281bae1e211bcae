import fs from 'node:fs/promises';

const CALLS = ['mkdir', 'rename', 'link', 'symlink', 'unlink', 'copyFile', 'chmod'];
const HANDLE_CALLS = ['writeFile', 'sync'];

/** Routes each call of `node:fs/promises` that changes or flushes something through `around`. Returns the way back. */
export function intercept(around) {
  const real = { ...fs };
  for (const name of CALLS) fs[name] = async (...args) => around(() => real[name](...args), name, args);
  fs.open = async (path, flags, mode) => {
    const open = () => real.open(path, flags, mode);
    const handle = await (flags === 'wx' ? around(open, 'create', [path]) : open());
    for (const name of HANDLE_CALLS) {
      const method = handle[name].bind(handle);
      handle[name] = async (...args) => around(() => method(...args), name, [path, ...args]);
    }
    return handle;
  };
  return () => {
    for (const name of [...CALLS, 'open']) fs[name] = real[name];
  };
}
