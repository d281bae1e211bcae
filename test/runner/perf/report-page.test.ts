import { chromium } from 'playwright-core';
import { findBrowser } from '../../../ts/runner/execute/find-browser.js';
import { closeLogAxis, formatTime, roundSteps } from '../../../ts/runner/html/index.js';
import { formatPage } from '../../../ts/runner/perf/report/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../../ts_tapbundle/tap/index.js';
import { benchmark, comparison, file, HOSTILE, hostileComparison, MACHINE, metric, record } from './report-samples.js';

const count = (page, text) => page.split(text).length - 1;

tap.test(
  'in Chromium the page asks for nothing, raises no error, fits a phone and keeps names as text',
  async (tools) => {
    tools.timeout(120_000);
    const browser = await chromium.launch({ executablePath: findBrowser(process.env, chromium.executablePath()) });
    onScopeEnd(() => browser.close());
    const page = await browser.newPage({ viewport: { width: 360, height: 800 } });
    const events = [];
    for (const name of ['request', 'console', 'pageerror', 'dialog'])
      page.on(name, (event) => events.push([name, `${event}`]));
    const compared = hostileComparison();
    await page.setContent(formatPage(compared, [compared.base]));

    expect(await page.locator('section').count()).toEqual(8);
    expect(await page.locator('script, img, a:not([href^="#"]), [onerror]').count()).toEqual(0);
    for (const section of await page.locator('section').all()) {
      const text = await section.textContent();
      for (const name of HOSTILE.slice(0, 4)) expect(text).toInclude(name);
    }
    expect(await page.evaluate('document.documentElement.scrollWidth')).toEqual(360);
    const [band, dot] = await Promise.all(
      ['.band', '.interval circle'].map((part) => page.locator(part).first().boundingBox()),
    );
    expect(dot.x).toBeGreaterThan(band.x + band.width);
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    const light = await background();
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await background()).not.toEqual(light);
    expect(events).toEqual([]);
  },
);

tap.test('the trend marks a change of machine, and joins counts across it but not times', () => {
  const run = (day, time, cpu) =>
    record({
      startedAt: `2026-03-0${day}T10:00:00.000Z`,
      machine: { ...MACHINE, cpu, memoryBytes: MACHINE.memoryBytes + day * 4096 },
      files: [
        file('a.ts', [
          { name: 'parse', measurements: [{ samples: [time], batchSize: 1, reference: [1] }] },
          { name: 'put', metrics: [{ name: 'requests', value: day, unit: '' }] },
        ]),
      ],
    });
  const next = run(4, 3, 'New');
  const page = formatPage(comparison([], { next }), [
    run(3, 2, 'New'),
    run(1, 9, 'Old'),
    { ...next },
    run(2, 8, 'Old'),
  ]);
  const [, times, counts] = page.split('<figure');
  expect(page).toInclude('2026-03-03 10:00 UTC: Old, then New');
  expect([times, counts].map((chart) => count(chart, 'class="move"'))).toEqual([1, 1]);
  expect([times, counts].map((chart) => count(chart, 'class="course"'))).toEqual([2, 3]);
  expect(times).toInclude('2 ms → 3 ms');
  expect(counts).toInclude('1 → 4');
  expect(formatPage(comparison([], { next }))).not.toInclude('id="trend"');
});

tap.test('the timeline draws all of 1,000 files, and gives a row to the failed and the slow', () => {
  const files = Array.from({ length: 1000 }, (_, index) =>
    file(`f${index}.ts`, [{ name: 'a' }], {
      startMs: 100 * Math.floor(index / 4),
      durationMs: index === 500 ? 100 : 50,
      status: index === 900 ? 'failed' : 'passed',
    }),
  );
  const page = formatPage(comparison([], { next: record({ files }) }));
  expect(count(page, '<rect class="file-')).toEqual(1015);
  for (const text of ['at most 4 at once', '<div>f500.ts</div>', '<div>f900.ts <span']) expect(page).toInclude(text);
  expect(page.length).toBeLessThan(250_000);
});

tap.test('zeros, equal samples and endless intervals draw no broken number', () => {
  const entries = [
    benchmark('zero', 'inconclusive', 0, { base: 0, change: undefined, interval: undefined }),
    benchmark('flat', 'unchanged', 0, { margin: 0 }),
    benchmark('wild', 'inconclusive', 40, { interval: [-1, Number.MAX_VALUE] }),
    metric('none', 0, 0),
  ];
  const files = [file('a.ts', [{ name: 'a', durationMs: 0, metrics: [{ name: 'n', value: 0, unit: '' }] }])];
  const page = formatPage(comparison(entries, { threshold: 0, next: record({ files }) }), [
    record({ files, startedAt: '2026-01-01T00:00:00Z' }),
  ]);
  expect(page.match(/NaN|Infinity|undefined|width="-/g)).toEqual(null);
});

tap.test('a fivefold slowdown and a change within the threshold are both on the scale', () => {
  const page = formatPage(comparison([benchmark('a', 'slower', 4), benchmark('b', 'unchanged', 0.01)]));
  expect(count(page, '<circle cx=')).toEqual(2);
});

tap.test('a close axis shows a small difference, on round ticks', () => {
  const { percent, ticks } = closeLogAxis(1, 1.1);
  expect(percent(1.1) - percent(1)).toBeGreaterThan(50);
  expect(ticks).toEqual([1, 1.05, 1.1]);
  expect(roundSteps(-0.16, 0.3, 7)).toEqual([-0.1, 0, 0.1, 0.2, 0.3]);
  expect([0.00004, 0.9996, 1250].map((time) => formatTime(time, 3))).toEqual(['40 ns', '1 ms', '1.25 s']);
});

export default tap.start();
