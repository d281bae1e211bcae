import { fork } from 'node:child_process';
import { once } from 'node:events';

/** Runs serve.mjs, in memory or in a folder. `ask` takes one command at a time. */
export async function startServer(...folder) {
  const child = fork(new URL('./serve.mjs', import.meta.url), folder, { serialization: 'advanced' });
  const exited = once(child, 'exit');
  const ended = new AbortController();
  child.on('exit', (code) => ended.abort(new Error(`The server ended with code ${code}.`)));
  const answer = async () => (await once(child, 'message', { signal: ended.signal }))[0][0];
  return {
    descriptor: await answer(),
    ask(name, argument) {
      child.send([name, argument]);
      return answer();
    },
    async stop() {
      child.disconnect();
      await exited;
    },
  };
}
