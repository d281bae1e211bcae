import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ListMultipartUploadsCommand } from '@aws-sdk/client-s3';
import { COSTS } from '../../ts_tapbundle/conformance/plan.js';
import { runCases } from '../../ts_tapbundle/conformance/run-cases.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { startNode } from './harness-process.js';
import { beside } from './start-command.js';

const BYSTANDERS = { a: '1', 'a/b': '2', probe: '3', 'tstest-conformance-000000000000/probe': '4', '.s3cli/x': '5' };
const KEYLESS = ['DeleteObjects', 'HeadBucket', 'ListBuckets', 'ListObjectsV2'];
const MIB = 1024 * 1024;

const urlOf = (s3) => `s3://${s3.bucket}?endpoint=${s3.url}`;

function startSuite(s3, env = {}) {
  const targets = { TSTEST_CONFORMANCE_TARGETS: JSON.stringify([urlOf(s3)]) };
  return startNode([beside('../../dist/conformance-run.js')], { ...s3.env, ...targets, ...env });
}

async function stateOf(s3) {
  const { Uploads = [] } = await s3.client.send(new ListMultipartUploadsCommand({ Bucket: s3.bucket }));
  return { objects: (await s3.store.list()).objects, uploads: Uploads.map(({ Key }) => Key) };
}

function costOf(entries) {
  return { requests: entries.length, bytes: entries.reduce((sum, each) => sum + each.bytesIn + each.bytesOut, 0) };
}

function expectNear(estimate, real, part, realOfPart = real) {
  const figures = `{ requests: ${realOfPart.requests}, bytes: ${Math.round(realOfPart.bytes / MIB)} * MIB }`;
  const advice = `Set COSTS.${part} in ts_tapbundle/conformance/plan.ts to ${figures}`;
  for (const unit of ['requests', 'bytes'])
    expect(Math.abs(estimate[unit] / real[unit] - 1), advice).toBeLessThan(0.25);
}

tap.test('a whole run stays below its prefix, leaves nothing, and costs what its plan said', async () => {
  const s3 = await fixtures.s3Server({ objects: BYSTANDERS });
  const before = await stateOf(s3);
  s3.requests.clear();
  // The log keeps only its last entries.
  const seen = new Map();
  const collect = () => s3.requests.list().map((entry) => seen.set(entry.id, entry));
  const collecting = setInterval(collect, 500);
  const { code, stdout } = await (await startSuite(s3)).ended.finally(() => clearInterval(collecting));
  collect();
  const log = [...seen.values()];
  expect([code, stdout.match(/^not ok.*/gm), log.length]).toEqual([0, null, s3.requests.count()]);

  const [, prefix, requests, mebibytes] = /only below (\S+) .* about ([\d,]+) requests, .* ([\d.]+) MiB/.exec(stdout);
  const isOurs = ({ key, operation }) => (key ? key.startsWith(prefix) : KEYLESS.includes(operation));
  expect(log.filter((entry) => !isOurs(entry))).toEqual([]);
  expect(await stateOf(s3)).toEqual(before);

  const isTiming = ({ key }) => key?.startsWith(`${prefix}timing.`);
  expectNear(COSTS.timings, costOf(log.filter(isTiming)), 'timings');
  const planned = { requests: Number(requests.replaceAll(',', '')), bytes: mebibytes * MIB };
  expectNear(planned, costOf(log), 'cases', costOf(log.filter((entry) => !isTiming(entry))));
});

tap.test('the faults leave no object, upload or rule behind, and cost what the plan says', async () => {
  const s3 = await fixtures.s3Server({ objects: BYSTANDERS });
  const before = await stateOf(s3);
  const outcomes = await runCases(() => s3, { only: ['faults'] });
  expect(outcomes.filter(({ status }) => status !== 'passed')).toEqual([]);
  expect(await stateOf(s3)).toEqual(before);
  expectNear(COSTS.faults, costOf(s3.requests.list()), 'faults');
});

/** Starts a run and resolves once the server holds a part of its first multipart upload, for good. */
async function midUpload(start) {
  const s3 = await fixtures.s3Server({ objects: BYSTANDERS });
  const before = await stateOf(s3);
  const held = s3.faults.add({ operation: 'UploadPart', latency: Number.POSITIVE_INFINITY });
  const run = await start(s3);
  await expect.poll(() => held.fired, { timeout: 60_000 }).toBeGreaterThan(0);
  expect((await stateOf(s3)).uploads).toHaveLength(1);
  return { ...run, expectUntouched: async () => expect(await stateOf(s3)).toEqual(before) };
}

tap.test('the stop file ends a run in mid-upload, and the upload is aborted', async () => {
  const stop = join(await fixtures.tempDir(), 'stop');
  const { ended, expectUntouched } = await midUpload((s3) => startSuite(s3, { TSTEST_CONFORMANCE_STOP: stop }));
  await writeFile(stop, '');
  expect((await ended).stdout).toMatch(/SKIP the run was stopped[\s\S]*^ok .*setup\.clean-up[^#\n]*( # time.*)?/m);
  await expectUntouched();
});

tap.test('Ctrl+C on a test file that runs by itself cleans up, and then ends it by that signal', async (tools) => {
  tools.skipIf(process.platform === 'win32', 'Windows cannot send a child a signal that it can catch');
  const { child, ended, expectUntouched } = await midUpload(startSuite);
  child.kill('SIGINT');
  expect((await ended).signal).toEqual('SIGINT');
  await expectUntouched();
});

export default tap.start();
