// Does one job on a durable provider in a process of its own, and may send itself a signal just before a chosen call.
import { writeSync } from 'node:fs';
import { SmartFsProviderDurable } from '../../../ts/fs/durable/index.js';
import { intercept } from './intercept.js';

const { journalDirectory, calls = [], at, signal = 'SIGKILL' } = JSON.parse(process.argv[2]);
let count = 0;
intercept((call, name, [path, content]) => {
  const isChosen = typeof at === 'number' ? count++ === at : at && `${name} ${path} ${content}`.match(at) && !count++;
  if (isChosen) {
    writeSync(1, 'reached\n');
    process.kill(process.pid, signal);
  }
  return call();
});
const files = new SmartFsProviderDurable({ journalDirectory });
await files.open();
for (const [method, ...args] of calls) {
  const result = await files[method](...args);
  if (result instanceof WritableStream) await new Blob(['streamed']).stream().pipeTo(result);
  writeSync(1, 'returned\n');
}
writeSync(1, `${process.resourceUsage().maxRSS} KiB\n`);
