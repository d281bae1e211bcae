import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { cephProblem } from '../../ts/cluster/index.js';
import { tap } from '../../ts_tapbundle/index.js';

/** Skipped, with the install command, where Ceph is missing; unless TSTEST_REQUIRE_CEPH says that it must be there. */
export function cephTest(name, body) {
  tap.test(name, async (tools) => {
    const problem = cephProblem();
    if (problem && process.env.TSTEST_REQUIRE_CEPH) throw problem;
    tools.skipIf(problem !== undefined, problem?.message);
    await body(tools);
  });
}

export const hasCeph = cephProblem() === undefined;

/** The names of the live processes that work in a node's folder, found without asking the node. */
export function processesIn(directory) {
  return readdirSync('/proc').flatMap((pid) => {
    try {
      return readlinkSync(`/proc/${pid}/cwd`).startsWith(directory)
        ? readFileSync(`/proc/${pid}/comm`, 'utf8').trim()
        : [];
    } catch {
      return [];
    }
  });
}

export async function until(isDone) {
  while (!(await isDone())) await new Promise((done) => setTimeout(done, 100));
}
