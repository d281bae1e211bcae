// The runner beside its peers. Name rows to run only those; ROUNDS overrides how often each side runs.
import { printFigure, runRows } from '../report.mjs';
import { bareNode, compare, saveToResult, side } from './sides.mjs';

const HUNDRED = { files: 100 };
const PRINT_PEAK = [
  '--import',
  'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))',
];

await runRows({
  async processes() {
    const times = await compare(
      { tstest: side('tstest', [], HUNDRED), vitest: side('vitest', ['run'], HUNDRED), bare: bareNode(100) },
      3,
    );
    printFigure('times faster than vitest', times.vitest / times.tstest, { atLeast: 3 });
    printFigure('times the cost of 100 bare Node processes', times.tstest / times.bare, { atMost: 1.5 });
  },
  async modules() {
    const tstest = side('tstest', ['--isolate=module'], HUNDRED);
    const times = await compare(
      { tstest, vitest: side('vitest', ['run', '--no-isolate'], HUNDRED), bun: side('bun', ['--isolate'], HUNDRED) },
      5,
    );
    printFigure('times faster than vitest --no-isolate', times.vitest / times.tstest, { atLeast: 3 });
    printFigure('times the cost of bun test --isolate', times.tstest / times.bun);
  },
  async 'large-project'() {
    const size = { files: 100, modules: 500 };
    const times = await compare({ tstest: side('tstest', [], size), vitest: side('vitest', ['run'], size) }, 1);
    printFigure('times faster than vitest', times.vitest / times.tstest, { atLeast: 3 });
  },
  async 'one-file'() {
    const size = { files: 1 };
    const times = await compare({ tstest: side('tstest', [], size), node: side('node', ['test/0.test.ts'], size) }, 11);
    printFigure('share of the time of node --import tsx --test', times.tstest / times.node, { atMost: 0.5 });
  },
  async watch() {
    const tstest = await saveToResult(side('tstest', ['--watch'], HUNDRED), 9);
    const vitest = await saveToResult(side('vitest', ['--watch'], HUNDRED), 9);
    console.log(`  tstest: ${tstest.toFixed(3)} s\n  vitest: ${vitest.toFixed(3)} s`);
    printFigure("share of vitest's time", tstest / vitest, { atMost: 0.333 });
  },
  async browser() {
    const times = await compare(
      { one: side('tstest', ['--web'], { files: 1 }), twenty: side('tstest', ['--web'], { files: 20 }) },
      3,
    );
    printFigure('cost of 20 files in files', times.twenty / times.one, { atMost: 3 });
  },
  async scale() {
    const thousand = side('tstest', [], { files: 1000 }, PRINT_PEAK);
    const times = await compare({ hundred: side('tstest', [], HUNDRED, PRINT_PEAK), thousand }, 1);
    printFigure('times the time of 100 files', times.thousand / times.hundred, { atMost: 11 });
    printFigure("runner's peak memory in MB", (Number(/peak (\d+)/.exec(thousand.output)[1]) * 1024) / 1e6, {
      atMost: 300,
    });
  },
});
