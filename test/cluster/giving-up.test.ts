import { layoutOf } from '../../ts/cluster/layout/layout.js';
import { givingUpOptions } from '../../ts/cluster/membership/giving-up.js';
import { expect, tap } from '../../ts_tapbundle/index.js';

const erasure = { dataShards: 4, parityShards: 2 };

for (const [drives, working, kept] of [
  [[8], [7], 'nothing'],
  [[8], [6], 'every drive'],
  [[4, 4, 4], [4, 4, 4], 'a whole node'],
  [[2, 2, 2, 2], [2, 2, 2, 2], 'nothing'],
  [[2, 2, 2, 2], [0, 2, 2, 2], 'a whole node'],
]) {
  tap.test(`with ${working} of ${drives} drives working, ${kept} is kept from being given up`, () => {
    expect(givingUpOptions(erasure, layoutOf(erasure, drives), working)).toEqual({
      mon_osd_down_out_subtree_limit: kept === 'a whole node' ? 'host' : 'rack',
      mon_osd_min_in_ratio: kept === 'every drive' ? 2 : 0.3,
    });
  });
}

export default tap.start();
