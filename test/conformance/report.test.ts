import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { buildReport } from '../../ts/runner/conformance/build-report.js';
import { formatMarkdown } from '../../ts/runner/conformance/format-markdown.js';
import { formatPage } from '../../ts/runner/conformance/page/index.js';
import { parseOptions } from '../../ts/runner/conformance/parse-options.js';
import { secretHider, withoutSecrets } from '../../ts/runner/conformance/secrets.js';
import { selectionPattern } from '../../ts/runner/conformance/selection.js';
import { formatTerminal } from '../../ts/runner/conformance/terminal/index.js';
import { html, logAxis } from '../../ts/runner/html/index.js';
import { pickColors } from '../../ts/runner/report/colors.js';
import { expect, tap } from '../../ts_tapbundle/index.js';

const terminal = (report) => formatTerminal(report, { colors: pickColors(false, false), width: 120 });
const FORMATS = [terminal, formatMarkdown, formatPage, JSON.stringify];
const AWKWARD = '<script>"a"</script> | ``` \x1b[31m \u202e';

function test(name, status = 'passed', more = {}) {
  return { name, status, durationMs: 1, retries: 0, tags: [], metrics: [], failures: [], ...more };
}

function report(tests, args = ['memory:'], facts = {}) {
  const options = parseOptions([...args, '--seed', '7']);
  const ok = tests.every(({ status }) => status !== 'failed');
  const outcome = { ok, files: [{ tests, failures: [] }], failures: [], durationMs: 5, interrupted: false };
  const hideSecrets = secretHider(options.targets, {});
  return buildReport(outcome, {
    options,
    startedAt: new Date(0),
    plans: new Map(),
    stopped: false,
    hideSecrets,
    ...facts,
  });
}

const metrics = (values) => Object.entries(values).map(([name, value]) => ({ name, value, unit: 'ms' }));
const differs = (actual) => ({ failures: [{ message: 'the keys', expected: 'right', actual }] });

tap.test('names, reasons and messages stay text in every format', async () => {
  const made = report(
    [
      test(`${AWKWARD} > list.a: ${AWKWARD}`, 'failed', differs(AWKWARD)),
      test(`${AWKWARD} > list.b: A rule.`, 'todo', { reason: AWKWARD, failures: [{ message: AWKWARD }] }),
      test(`${AWKWARD} > list.c: A rule.`, 'skipped', { reason: AWKWARD }),
      test(`${AWKWARD} > timing.put: ${AWKWARD}`, 'passed', { metrics: metrics({ p50: 1, p95: 2, sample: 1 }) }),
    ],
    [AWKWARD],
  );
  for (const format of [terminal, formatMarkdown, formatPage]) {
    for (const character of ['\x1b', '\u202e']) expect(format(made)).not.toInclude(character);
  }
  expect(formatPage(made)).not.toMatch(/<script|"a"/);
  expect(formatPage(made)).toInclude('&lt;script&gt;&quot;a&quot;');
  const prose = formatMarkdown(made).replace(/^````text\n.*?\n````$/gms, '');
  expect(prose).not.toMatch(/<script|``|> \|/);
  expect(prose).toInclude('&lt;/script&gt; \\| \\`\\`\\`');
});

tap.test('no text can add markup to a template', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'<>&"\'a \n') });
  const isInert = (value) =>
    /^<p title="[^<>"']*">[^<>"']*<\/p>$/.test(html`<p title="${value}">${[value]}</p>`.source);
  fc.assert(fc.property(text, isInert), { seed: 1 });
});

tap.test("the page's policy allows its own style sheet and nothing else, and each link has its place", async () => {
  const page = formatPage(report([test('m > list.a: A rule.', 'failed', differs('wrong'))]));
  const hash = createHash('sha256')
    .update(/<style>(.*)<\/style>/s.exec(page)[1])
    .digest('base64');
  expect(page).toInclude(
    `content="default-src 'none'; style-src 'sha256-${hash}'; base-uri 'none'; form-action 'none'"`,
  );
  expect(page).not.toMatch(/ (?:style|src)=|href="[^#]|url\(/);
  const places = [...page.matchAll(/href="#(.*?)"/g)].map(([, id]) => id);
  expect(places).toContainAll(['p0-list.a', 'cases-list']);
  for (const id of places) expect(page).toInclude(`id="${id}"`);
});

tap.test('an axis spans whole powers of ten, and has a place for zero', async () => {
  const axis = logAxis([0, 0.02, 7]);
  expect(axis.ticks).toEqual([0.01, 0.1, 1, 10]);
  expect([0, 0.01, 10, 99].map(axis.percent)).toEqual([0, 0, 100, 100]);
  expect(axis.percent(1)).toBeCloseTo(200 / 3);
  expect([logAxis([]).ticks, logAxis([1, 1]).ticks]).toEqual([
    [1, 10],
    [1, 10],
  ]);
});

tap.test('of dozens of failures the terminal tells five, from several groups, and names the rest', async () => {
  const ids = [...Array.from({ length: 30 }, (_, index) => `list.n${index}`), 'keys.last'];
  const made = report(ids.map((id) => test(`m > ${id}: A rule.`, 'failed', differs('wrong'))));
  const text = terminal(made);
  expect(text.match(/ {4}expected/g)).toHaveLength(5);
  expect(text).toInclude('rerun     npx tstest conformance memory: --only keys.last --seed 7\n');
  expect(text).toInclude('✗ m  26 more');
  for (const id of ids) expect(text).toInclude(id);
  expect(formatPage(made).match(/<dt>expected/g)).toHaveLength(31);
});

tap.test('the page holds each failure and each known difference once', async () => {
  const failures = Array.from({ length: 9 }, (_, index) => test(`m > list.n${index}: R.`, 'failed', differs('wrong')));
  const page = formatPage(
    report([...failures, test('m > keys.a: R.', 'todo', { reason: 'why', ...differs('wrong') })]),
  );
  expect(page.match(/<dl id=/g)).toHaveLength(10);
});

tap.test('a finding of several lines keeps them, so that a printed test can be pasted', async () => {
  const text = terminal(report([test('m > model.a: A rule.', 'failed', { failures: [{ message: 'a {\n  b\n}' }] })]));
  expect(text).toInclude('    error     a {\n                b\n              }\n');
});

tap.test('a group with only skips has no tick, and providers share the line of a reason', async () => {
  const text = terminal(report(['a', 'b'].map((name) => test(`${name} > read.x: R.`, 'skipped', { reason: 'why' }))));
  expect(text).not.toInclude('✓');
  expect(text).toInclude('- a, b: why (read.x)');
});

tap.test('requests stand beside their budget, and too many are marked without colour', async () => {
  const cost = (requests) => ({
    metrics: metrics({ p50: 1, p95: 2, requests, 'request budget': 1, 'bytes sent': 2048 }),
  });
  const text = terminal(
    report([test('s3 > timing.a: head', 'passed', cost(1)), test('s3 > timing.b: put', 'passed', cost(2))]),
  );
  expect(text).toMatch(/^ {2}head +1 +1 +2\.0 KiB/m);
  expect(text).toMatch(/^ {2}put +✗ 2 +1 +2\.0 KiB/m);
});

tap.test('a killed run names the prefix that it left, and blames no case', async () => {
  const killed = (verb) => ({ failures: [{ message: `This test did not ${verb}: the run was interrupted.` }] });
  const made = report(
    [
      test('m > setup.open: R.'),
      test('m > list.a: R.', 'failed', killed('finish')),
      test('m > keys.not-chosen: R.', 'failed', killed('run')),
      test('m > setup.clean-up: R.', 'failed', killed('run')),
    ],
    ['memory:', '--only', 'list'],
    { stopped: true, plans: new Map([['m', 'below tstest-conformance-0a1b/, about 9 requests']]) },
  );
  expect(made).toMatchObject({ ok: false, interrupted: true, counts: { failed: 0, skipped: 2 } });
  expect(made.problems.join()).toInclude('Keys may be left on m, below tstest-conformance-0a1b/');
});

for (const target of [
  's3://me:hunter2@bucket',
  's3://me:hunter2/x+y@bucket/prefix',
  's3://bucket?endpoint=http://me:hunter2@127.0.0.1:9000&region=x',
  's3://bucket?endpoint=http%3A%2F%2Fme%3Ahunter2%40127.0.0.1',
  's3://bucket?region=x&secretAccessKey=hunter2',
  's3://bucket?endpoint=http://127.0.0.1/?Token=hunter2',
]) {
  tap.test(`no format shows the secret in ${target}`, async () => {
    const made = report([test('s3 > list.a: A rule.', 'failed', differs(`cannot reach ${target}`))], [target]);
    for (const format of FORMATS) expect(format(made)).not.toInclude('hunter2');
  });
}

tap.test('a target without a secret is shown as it was typed', async () => {
  for (const target of ['s3://bucket/a@b?endpoint=http://127.0.0.1:9000&preset=minio', 'file:///C:/data', './@me/a.ts'])
    expect(withoutSecrets(target)).toEqual(target);
});

tap.test('a filter keeps the setup group and chooses whole names', async () => {
  const ids = ['setup.open', 'list.order', 'list.order-utf8', 'read.range', 'timing.list'];
  const chosen = (...args) =>
    ids.filter((id) => new RegExp(selectionPattern(parseOptions(args))).test(`m > ${id}: R.`));
  expect(chosen('--only', 'list.order')).toEqual(['setup.open', 'list.order']);
  expect(chosen('--only', 'LIST', '--only', 'read')).toEqual(ids.slice(0, 4));
  expect(chosen('--no-timings')).toEqual(ids.slice(0, 4));
  expect(chosen('--no-timings', '--grep', '^m > .*list')).toEqual(ids.slice(0, 3));
});

export default tap.start();
