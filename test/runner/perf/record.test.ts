import { readdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { MAX_RECORD_BYTES, readHistory, readRecord } from '../../../ts/runner/perf/record/index.js';
import { parseRecord } from '../../../ts/runner/perf/record/parse-record.js';
import { UsageError } from '../../../ts/runner/usage-error.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { kitRoot, makeProject } from '../project.js';

const samples = join(kitRoot, 'test/formats/run-record');
const text = readFileSync(join(samples, 'version-1.json'), 'utf8');
const sample = JSON.parse(text);
const parse = (source) => parseRecord(Buffer.from(source), 'run.json');
const changed = (fields) => JSON.stringify({ ...sample, ...fields });

tap.test('the stored sample of every version opens', async () => {
  for (const name of readdirSync(samples)) {
    const { files, commit } = await readRecord(join(samples, name));
    expect(commit.subject).toEqual('Parse café menus');
    expect(files[0].tests[0].measurements[1].samples).toEqual([0.0103, 0.0101, 0.0102]);
    expect(files[0].tests[1].metrics).toEqual(sample.files[0].tests[1].metrics);
  }
});

tap.test('a record reads the same as Windows and PowerShell save it', () => {
  const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
  const utf16 = (source) => Buffer.from(source, 'utf16le');
  for (const bytes of [text, windows, utf16(windows), utf16(windows).swap16(), utf16(text)])
    expect(parse(bytes)).toEqual(sample);
});

tap.test('a name reads the same however its accents are stored', () => {
  expect(parse(text.normalize('NFD')).files).toEqual(sample.files);
});

tap.test('fields that a later release adds are passed over', () => {
  expect(parse(changed({ later: [[{}]], machine: { ...sample.machine, gpu: 'none' } }))).toEqual(sample);
});

for (const [source, problem] of [
  [' \n', 'is empty'],
  [text.slice(0, 300), 'is cut short'],
  [text.replace('"ok": true,', '"ok": true'), 'is damaged: it is not valid JSON on line 7'],
  ['TAP version 14\n', 'is not a run record: it is not JSON'],
  [Buffer.from(text, 'latin1'), 'is in neither UTF-8 nor UTF-16'],
  ['null', 'is not a run record: it lacks "format"'],
  ['{ "format": "tstest-conformance" }', 'is a conformance report'],
  [changed({ version: 2, files: 'anything' }), 'is a record of version 2, from a newer tstest'],
  [changed({ version: '1' }), 'is damaged: version must be 1, not "1"'],
  [changed({ machine: undefined }), 'is damaged: machine is missing'],
  [changed({ startedAt: '12/01/2026' }), 'is damaged: startedAt must be an ISO 8601 time'],
  [text.replace('0.0103', '1e999'), 'is damaged: files[0].tests[0].measurements[1].samples[0] must be a number from 0'],
]) {
  tap.test(`the reader says that a file ${problem}`, () => {
    expect(() => parse(source)).toThrow(`run.json ${problem}`);
  });
}

tap.test('a missing file, a folder and a file over the limit are refused', async () => {
  const { cwd } = makeProject({ 'large.json': text });
  truncateSync(join(cwd, 'large.json'), MAX_RECORD_BYTES + 1);
  const problem = (name) => readRecord(join(cwd, name)).catch((error) => error instanceof UsageError && error.message);
  expect(await problem('none.json')).toInclude('there is no such file');
  expect(await problem('.')).toInclude('it is a folder');
  expect(await problem('large.json')).toInclude('larger than the limit of 128 MiB');
});

tap.test('a record that is cut anywhere is refused', () => {
  const whole = Buffer.from(JSON.stringify(sample));
  for (let length = 0; length < whole.length; length++)
    expect(() => parse(whole.subarray(0, length))).toThrow(/is (?:cut short|empty)/);
});

tap.test('with any value in any place, a record is refused or reads back as itself', () => {
  const placesIn = (value, path = []) =>
    Object.entries(typeof value === 'object' ? value : {}).flatMap(([key, inner]) => [
      [...path, key],
      ...placesIn(inner, [...path, key]),
    ]);
  const seen = new Set();
  fc.assert(
    fc.property(fc.constantFrom(...placesIn(sample)), fc.jsonValue({ maxDepth: 2 }), (path, value) => {
      const record = structuredClone(sample);
      path.slice(0, -1).reduce((inner, key) => inner[key], record)[path.at(-1)] = value;
      let read: unknown;
      try {
        read = parse(JSON.stringify(record));
      } catch (error) {
        seen.add('refused');
        return error instanceof UsageError && error.message.includes(path[0]);
      }
      seen.add('read');
      expect(read).toEqual(JSON.parse(JSON.stringify(record, (_, each) => each ?? undefined)));
      return true;
    }),
    { seed: 6, numRuns: 1000 },
  );
  expect(seen.size).toEqual(2);
});

tap.test('a folder is read in the order of the runs, without files of other kinds', async () => {
  const { cwd } = makeProject({
    'a.json': changed({ startedAt: '2026-03-01T00:00:00Z', durationMs: 2 }),
    'b.JSON': changed({ startedAt: '2026-03-01T01:00:00+02:00', durationMs: 1 }),
    'c.json': text.slice(0, 99),
  });
  const { records, problems } = await readHistory(cwd);
  expect(records.map(({ durationMs }) => durationMs)).toEqual([1, 2]);
  expect(problems).toHaveLength(1);
  expect(problems[0]).toInclude('c.json is cut short');
});

export default tap.start();
