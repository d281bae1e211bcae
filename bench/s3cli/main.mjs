// The built s3cli beside bare Node, the AWS CLI and rclone. Name rows to run only those. ROUNDS overrides how often each
// side runs, FILES and MIB the size of the jobs, and PEERS (such as "rclone", or "" for none) whom to compare with.
import { runRows } from '../report.mjs';
import { measureLargeFile } from './large-file.mjs';
import { measureStartUp } from './start-up.mjs';
import { measureSync } from './sync.mjs';

const { ROUNDS, FILES = 2000, MIB = 2048, PEERS } = process.env;
const sides = (...peers) => ['s3cli', ...peers.filter((name) => PEERS?.includes(name) ?? true)];

// An orderly exit removes the scratch folders, which hold gigabytes.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

await runRows({
  start: () => measureStartUp(Number(ROUNDS ?? 21)),
  sync: () => measureSync(sides('aws', 'rclone'), Number(FILES), Number(ROUNDS ?? 3)),
  large: () => measureLargeFile(sides('aws'), Number(MIB), Number(ROUNDS ?? 1)),
});
