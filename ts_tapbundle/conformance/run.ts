// The test file that `tstest conformance` runs.
import { existsSync } from 'node:fs';
import { tap } from '../tap/index.js';
import { guardEventLoop } from './guard-event-loop.js';
import { registerSuite } from './register-suite.js';
import { resolveTargets } from './targets.js';

const STOP_POLL_MS = 50;

const { env } = process;
const given: string[] = JSON.parse(env.TSTEST_CONFORMANCE_TARGETS ?? '[]');
const known: Record<string, string> = JSON.parse(env.TSTEST_CONFORMANCE_KNOWN ?? '{}');
const createBuckets = env.TSTEST_CONFORMANCE_CREATE_BUCKETS === 'true';
const stopFile = env.TSTEST_CONFORMANCE_STOP;
const cleanUps: (() => Promise<unknown>)[] = [];

if (given.some((target) => existsSync(target))) guardEventLoop();
const targets = await resolveTargets(given, (cleanUp) => cleanUps.push(cleanUp));
const sessions = targets.map((target) => registerSuite(target, { known, createBuckets, ...target.options }));
tap.postTask('remove the temporary stores', async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

const stopIfAsked = (): void => {
  if (stopFile && existsSync(stopFile)) for (const session of sessions) session.stop();
};
stopIfAsked();
setInterval(stopIfAsked, STOP_POLL_MS).unref();
// A provider that answers at once leaves no turn for the timer within a case.
tap.beforeEach(stopIfAsked);

await tap.start();
