// How often the regression gate is right, through the built command. Name rows to run only those, as in `slowdown:busy`,
// or `idle` or `busy` for all rows of one condition. RUNS overrides how often each row runs.
import { fork } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { SmartStorage } from '../../dist/server.js';
import { median, printFigure, runRows } from '../report.mjs';
import { makeProject } from './project.mjs';
import { providerSource } from './provider.mjs';
import { benchmarkFiles, NAMES } from './workloads.mjs';

/** Percentages of extra work, dealt out to the benchmarks. Each run moves them on by one. */
const LADDER = [1, 3, 5, 10, 15];

const count = (items, test) => items.filter(test).length;
const texts = (entries) => entries.map(({ text }) => text).join('; ');

/** Calls `run` as often as the row asks. Each result has a `line`, printed at once so that a cut run still tells something. */
async function repeat(usual, run) {
  const runs = Number(process.env.RUNS ?? usual);
  if (!Number.isInteger(runs) || runs < 1) throw new Error('RUNS must be a whole number above 0.');
  const results = [];
  while (results.length < runs) {
    const start = performance.now();
    results.push(await run(results.length));
    console.log(
      `    ${results.length}/${runs} ${((performance.now() - start) / 1000).toFixed(1)} s: ${results.at(-1).line}`,
    );
  }
  return results;
}

function printSeconds(runs) {
  printFigure(
    'seconds for each benchmark, whole command, median',
    median(runs.map(({ seconds }) => seconds)) / NAMES.length,
  );
}

const ROWS = {
  async slowdown() {
    const project = makeProject(benchmarkFiles());
    const runs = await repeat(20, async (run) => {
      const index = run % NAMES.length;
      project.write(benchmarkFiles({ [NAMES[index]]: 20 }));
      const { entries, seconds } = await project.against(NAMES);
      const { regression: isFound, text } = entries[index];
      const blamed = entries.filter(({ regression }, at) => regression && at !== index);
      const line = `${isFound ? 'found' : 'MISSED'} ${text}${blamed.length > 0 ? `; FALSE ALARM ${texts(blamed)}` : ''}`;
      return { isFound, blamed, seconds, line };
    });
    printFigure(
      `of ${runs.length} runs, found 20% more work`,
      count(runs, ({ isFound }) => isFound),
      { atLeast: Math.ceil(0.95 * runs.length) },
    );
    printFigure(
      'runs that blamed another benchmark',
      count(runs, ({ blamed }) => blamed.length > 0),
    );
    printSeconds(runs);
  },

  async identical() {
    const project = makeProject(benchmarkFiles());
    const runs = await repeat(50, async () => {
      const { entries, seconds } = await project.against(NAMES);
      const [alarms, above, unclear] = ['regression', 'isAboveZero', 'inconclusive'].map((key) =>
        entries.filter((entry) => entry[key]),
      );
      const verdict = alarms.length > 0 ? `FALSE ALARM ${texts(alarms)}` : 'passed';
      const line = `${verdict}, ${unclear.length} inconclusive${above.length > 0 ? `; above 0: ${texts(above)}` : ''}`;
      return { alarms, above, unclear, seconds, line };
    });
    printFigure(
      `of ${runs.length} runs, false alarms`,
      count(runs, ({ alarms }) => alarms.length > 0),
      { atMost: Math.floor(runs.length / 50) },
    );
    printFigure(
      'runs with an interval above 0, a false alarm at threshold 0',
      count(runs, ({ above }) => above.length > 0),
    );
    printFigure('inconclusive benchmarks in a run, mean', runs.flatMap(({ unclear }) => unclear).length / runs.length);
    printSeconds(runs);
  },

  async requests() {
    const credentials = { accessKeyId: 'bench', secretAccessKey: 'bench-secret' };
    const server = await SmartStorage.createAndStart({
      server: { port: 0, silent: true },
      storage: { inMemory: true },
      auth: { enabled: true, credentials: [credentials] },
      buckets: ['bench'],
    });
    try {
      const url = `s3://bench?endpoint=${(await server.getStorageDescriptor()).url}&region=us-east-1`;
      const project = makeProject(
        {},
        {
          AWS_ACCESS_KEY_ID: credentials.accessKeyId,
          AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
          AWS_CONFIG_FILE: 'none',
          AWS_SHARED_CREDENTIALS_FILE: 'none',
          AWS_EC2_METADATA_DISABLED: 'true',
        },
      );
      const save = (file, isWasteful) => {
        project.write({ 'provider.mjs': providerSource(url, isWasteful) });
        return project.tstest(['conformance', './provider.mjs', '--only', 'timing.put', '--save', file]);
      };
      await save('out/base.json', false);
      const runs = await repeat(10, async () => {
        await save('out/next.json', true);
        const { code, entries } = await project.compare('out/base.json', 'out/next.json');
        const isCaught = code === 1 && entries.some(({ metric, regression }) => metric === 'requests' && regression);
        return { isCaught, line: isCaught ? 'caught' : 'MISSED' };
      });
      printFigure(
        `of ${runs.length} runs, caught one extra request a put`,
        count(runs, ({ isCaught }) => isCaught),
        { atLeast: runs.length },
      );
      await save('out/next.json', false);
      printFigure(
        'exit code without the extra request',
        (await project.compare('out/base.json', 'out/next.json')).code,
        { atMost: 0 },
      );
    } finally {
      await server.stop();
    }
  },

  async smallest() {
    const project = makeProject(benchmarkFiles());
    const runs = await repeat(LADDER.length, async (run) => {
      const percents = NAMES.map((_, index) => LADDER[(index + run) % LADDER.length]);
      project.write(benchmarkFiles(Object.fromEntries(NAMES.map((name, index) => [name, percents[index]]))));
      const { entries, seconds } = await project.against(NAMES, ['--threshold', '0']);
      const found = percents.filter((_, index) => entries[index].regression);
      const missed = percents.flatMap((percent, index) =>
        entries[index].regression ? [] : [`${percent}% in ${NAMES[index]}`],
      );
      return { found, seconds, line: `missed ${missed.join(', ') || 'none'}` };
    });
    const trials = (runs.length * NAMES.length) / LADDER.length;
    const hits = LADDER.map((percent) => runs.flatMap(({ found }) => found).filter((each) => each === percent).length);
    console.log(
      `  of ${trials} trials each, found ${LADDER.map((percent, index) => `${percent}%: ${hits[index]}`).join(', ')}`,
    );
    // A rung counts only if every larger one does too, so that one lucky rung cannot set the figure.
    const smallest = LADDER[hits.findLastIndex((found) => found < 0.9 * trials) + 1] ?? Infinity;
    printFigure('smallest percentage found nine times in ten', smallest, { atMost: 1 });
    printSeconds(runs);
  },

  async saved() {
    const project = makeProject(benchmarkFiles());
    const save = (index) => project.tstest(['test/', '--save', `out/${index}.json`]);
    await save(0);
    // Comparing is cheap beside measuring, so each record meets every earlier one, in both directions.
    const runs = await repeat(7, async (run) => {
      await save(run + 1);
      const comparisons = [];
      for (let earlier = 0; earlier <= run; earlier++) {
        const files = [`out/${earlier}.json`, `out/${run + 1}.json`];
        comparisons.push(await project.compare(...files), await project.compare(...files.reverse()));
      }
      return {
        comparisons,
        line: `${count(comparisons, ({ code }) => code !== 0)} false alarms in ${comparisons.length} comparisons`,
      };
    });
    const all = runs.flatMap(({ comparisons }) => comparisons);
    printFigure(
      `of ${all.length} comparisons among ${runs.length + 1} records, false alarms`,
      count(all, ({ code }) => code !== 0),
      { atMost: Math.floor(all.length / 50) },
    );
    const unclear = count(
      all.flatMap(({ entries }) => entries),
      ({ verdict }) => verdict === 'inconclusive',
    );
    printFigure('inconclusive benchmarks in a comparison, mean', unclear / all.length);
  },
};

const CONDITIONS = {
  idle: (row) => row(),
  async busy(row) {
    const neighbours = Array.from({ length: availableParallelism() }, () => fork(new URL('busy.mjs', import.meta.url)));
    try {
      await row();
    } finally {
      for (const neighbour of neighbours) neighbour.kill();
    }
  },
};

const rows = Object.fromEntries(
  Object.entries(CONDITIONS).flatMap(([condition, under]) =>
    Object.entries(ROWS).map(([name, row]) => [`${name}:${condition}`, () => under(row)]),
  ),
);
const expand = (word) => Object.keys(rows).filter((name) => name.split(':').includes(word));
process.argv.push(...process.argv.splice(2).flatMap((word) => (expand(word).length > 0 ? expand(word) : [word])));
process.on('SIGINT', () => process.exit(130)).on('SIGTERM', () => process.exit(143));
await runRows(rows);
