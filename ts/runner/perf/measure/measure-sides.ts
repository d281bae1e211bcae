import { CoreSharing } from './core-sharing.js';
import { GroupMeasurer } from './group-measurer.js';
import type { MeasureOptions } from './measured.js';
import { planGroups } from './plan-groups.js';
import type { Side } from './side.js';

const NO_TASKSET =
  'The two versions could not be kept on one core, so the results are noisier. Install taskset (util-linux).';

/** Fills in each side's `measured`, and closes the sides. The files take turns, so each is measured all through the run. */
export async function measureSides(sides: Side[], options: MeasureOptions): Promise<void> {
  const { signal, onFile } = options;
  const cores = new CoreSharing();
  try {
    const measurers = planGroups(sides).map((group) => new GroupMeasurer(group, options, cores));
    if (cores.lacksTaskset && measurers.some(({ group }) => group.members.length > 1)) sides[1].warn(NO_TASKSET);
    for (let left = measurers; left.length > 0; left = left.filter((measurer) => !measurer.isDone)) {
      for (const measurer of left) {
        const { members, ids } = measurer.group;
        const { path, runtime } = members[0].file;
        if (left === measurers) onFile?.({ path, runtime, benchmarks: ids.length });
        if (!signal?.aborted) await measurer.measureOnce();
        if (signal?.aborted) return;
      }
    }
    for (const measurer of measurers) measurer.report();
  } finally {
    await cores.close();
    for (const side of sides.toReversed()) await side.close();
  }
}
