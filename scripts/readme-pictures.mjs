// Redraws docs/images from one real run of the gate, on examples/regressions made worse as its readme says.
// Needs a build, git, and Chromium: npm run build && node scripts/readme-pictures.mjs
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { tsImport } from 'tsx/esm/api';

const root = fileURLToPath(new URL('..', import.meta.url));
const ARGUMENTS = ['--against', 'main', '--html', 'report.html'];
const EDITS = [
  ['numbers.push(number)', 'index.set(word, [...numbers, number])'],
  ['JSON.stringify([...index]));', "$&\n  await store.head('index.json');"],
];
const COLOURS = { 31: '#ff7b72', 32: '#56d364', 33: '#e3b341', 36: '#76e3ea', 39: '', 90: '#9198a1' };

function makeWorseProject(project) {
  cpSync(join(root, 'examples/regressions'), project, { recursive: true });
  const author = ['-c', 'user.name=example', '-c', 'user.email=example@example.com', '-c', 'commit.gpgsign=false'];
  const git = (...args) => execFileSync('git', [...author, ...args], { cwd: project });
  git('init', '--initial-branch=main');
  git('add', '.');
  git('commit', '-m', 'Start');
  const file = join(project, 'src/word-index.ts');
  const worse = EDITS.reduce((text, [before, after]) => text.replace(before, after), readFileSync(file, 'utf8'));
  writeFileSync(file, worse);
}

function runGate(project) {
  const env = { PATH: process.env.PATH, FORCE_COLOR: '1', AWS_EC2_METADATA_DISABLED: 'true' };
  const run = spawnSync(process.execPath, [join(root, 'cli.js'), ...ARGUMENTS], {
    cwd: project,
    env,
    encoding: 'utf8',
  });
  if (!run.stdout.includes('2 regressions')) throw new Error(`Expected 2 regressions:\n${run.stdout}${run.stderr}`);
  return `$ npx tstest ${ARGUMENTS.join(' ')}\n${run.stdout.trimEnd()}`;
}

/** Shows text as a terminal would, for the colours, bold and dim that tstest uses. */
function toTerminalPage(output) {
  let [colour, weight] = ['', ''];
  const spans = `0m${output}`.split('\x1b[').map((piece) => {
    const [, code, text] = /^(\d+)m(.*)$/s.exec(piece);
    colour = COLOURS[code] ?? colour;
    weight = { 1: 'font-weight:bold', 2: 'opacity:.65', 22: '' }[code] ?? weight;
    return `<span style="color:${colour};${weight}">${text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</span>`;
  });
  const style = 'margin:0;padding:16px;background:#0d1117;color:#e6edf3;font:14px/1.35 DejaVu Sans Mono,monospace';
  return `<pre style="${style};width:max-content">${spans.join('')}</pre>`;
}

async function photograph(page, name, size) {
  const text = await page.innerText('body');
  const leak = [root, project, `${homedir()}/`, hostname()].find((local) => text.includes(local));
  if (leak) throw new Error(`${name} would show ${leak}.`);
  await page.setViewportSize(size);
  await page.screenshot({ path: join(root, 'docs/images', name) });
}

const { findBrowser } = await tsImport('../ts/runner/execute/find-browser.ts', import.meta.url);
const project = mkdtempSync(join(tmpdir(), 'tstest-pictures-'));
let browser;
try {
  makeWorseProject(project);
  const output = runGate(project);
  const executablePath = findBrowser(process.env, chromium.executablePath());
  browser = await chromium.launch({ executablePath, args: ['--disable-lcd-text'] });
  const page = await browser.newPage();
  await page.setContent(`<body style="margin:0;background:#0d1117">${toTerminalPage(output)}`);
  const box = await page.locator('pre').boundingBox();
  const [width, height] = [Math.ceil(box.width), Math.ceil(box.height)];
  await photograph(page, 'terminal.png', { width, height });
  // The same shape, so that the two stand level in the readme.
  await page.goto(pathToFileURL(join(project, 'report.html')).href);
  await photograph(page, 'report.png', { width: 900, height: Math.round((900 * height) / width) });
} finally {
  await browser?.close();
  rmSync(project, { recursive: true, force: true });
}
