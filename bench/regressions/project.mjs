import { execFile, execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { devNull, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const kit = fileURLToPath(new URL('../..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
const { NODE_EXTRA_CA_CERTS, NODE_OPTIONS, CI, GITHUB_ACTIONS, ...inherited } = process.env;
const ownEnv = Object.fromEntries(Object.entries(inherited).filter(([name]) => !/^(AWS|GIT)_/.test(name)));

/** A git repository with these files committed and this package installed. */
export function makeProject(files, extraEnv = {}) {
  const cwd = mkdtempSync(join(scratch, 'project-'));
  const env = { ...ownEnv, NO_COLOR: '1', GIT_CONFIG_GLOBAL: devNull, ...extraEnv };
  function write(more) {
    for (const [path, text] of Object.entries(more)) {
      mkdirSync(dirname(join(cwd, path)), { recursive: true });
      writeFileSync(join(cwd, path), text);
    }
  }
  write({ 'package.json': '{ "type": "module" }', '.gitignore': 'node_modules\nout\n', ...files });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(kit, join(cwd, 'node_modules/tstest-kit'), 'junction');
  const author = ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com'];
  for (const args of [
    ['init', '-q'],
    ['add', '.'],
    [...author, 'commit', '-qm', 'Base'],
  ])
    execFileSync('git', args, { cwd, env });

  /** Runs the built command. It rejects on an exit code that is not one of `codes`. */
  function tstest(args, codes = [0]) {
    const start = performance.now();
    return new Promise((resolve, reject) => {
      execFile(
        process.execPath,
        [join(kit, 'cli.js'), ...args],
        { cwd, env, maxBuffer: Infinity },
        (error, stdout, stderr) => {
          const code = error ? error.code : 0;
          if (codes.includes(code)) resolve({ code, stdout, stderr, seconds: (performance.now() - start) / 1000 });
          else reject(new Error(`tstest ${args.join(' ')} ended with ${code}:\n${stdout}${stderr}`));
        },
      );
    });
  }

  /** The work tree against its commit, as the Markdown report tells it. */
  async function against(names, flags = []) {
    const run = await tstest(['test/', '--against', 'HEAD', '--markdown', 'out/report.md', ...flags], [0, 1]);
    const report = readFileSync(join(cwd, 'out/report.md'), 'utf8');
    const entries = names.map((name) => readRow(report, name));
    if (run.code !== Number(entries.some(({ regression }) => regression)))
      throw new Error(`The exit code ${run.code} does not match the report:\n${run.stdout}${run.stderr}`);
    return { entries, seconds: run.seconds };
  }

  async function compare(base, next) {
    const { code, stdout } = await tstest(['compare', base, next, '--json'], [0, 1]);
    return { code, ...JSON.parse(stdout) };
  }

  return { write, tstest, against, compare };
}

function readRow(report, name) {
  const at = report.indexOf(`\n| \`${name}\``);
  if (at < 0) throw new Error(`The report has no row for "${name}":\n${report}`);
  const [change, interval] = report
    .slice(at + 1, report.indexOf(' |\n', at + 1))
    .split(' | ')
    .slice(-2);
  const heading = report
    .slice(0, at)
    .match(/^(### |<details>).*/gm)
    .at(-1);
  return {
    name,
    regression: change.startsWith('**'),
    inconclusive: /inconclusive/i.test(heading),
    isAboveZero: interval.startsWith('+'),
    text: `${name} ${change.replaceAll('*', '')} (${interval})`,
  };
}
