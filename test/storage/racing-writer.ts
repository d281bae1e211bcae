// Adds one to a counter several times, with conditional writes, beside other processes that do the same.
import { once } from 'node:events';
import { openStore } from '../../ts/storage/index.js';

const [root, times] = process.argv.slice(2);
const store = await openStore({ provider: 'fs', root });
process.send('ready');
await once(process, 'message');
for (let done = 0; done < Number(times); ) {
  const counter = await store.get('counter');
  try {
    await store.put('counter', String((await counter.json<number>()) + 1), { ifMatch: counter.etag });
    done++;
  } catch (error) {
    if (error.code !== 'PreconditionFailed') throw error;
  }
}
process.disconnect();
