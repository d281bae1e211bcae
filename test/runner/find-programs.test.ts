import { findBrowser } from '../../ts/runner/execute/find-browser.js';
import { findProgram } from '../../ts/runner/execute/find-program.js';
import { expect, tap } from '../../ts_tapbundle/index.js';

const systemWith = (platform, ...programs) => ({ platform, isProgram: (path) => programs.includes(path) });

tap.test.each([
  ['win32', 'C:\\PF\\Google\\Chrome\\Application\\chrome.exe', { ProgramFiles: 'C:\\PF' }],
  ['win32', 'C:\\PF86\\Microsoft\\Edge\\Application\\msedge.exe', { 'PROGRAMFILES(X86)': 'C:\\PF86' }],
  ['win32', 'C:\\a b\\chrome.exe', { Path: 'C:\\Windows;"C:\\a b"' }],
  ['win32', 'C:\\bin\\brave.exe', { Path: 'C:\\old', PATH: 'C:\\bin', TSTEST_BROWSER: 'brave.exe' }],
  ['darwin', '/Applications/Chromium.app/Contents/MacOS/Chromium', {}],
  ['darwin', '/Users/a/Applications/Google Chrome.app/Contents/MacOS/Google Chrome', { HOME: '/Users/a' }],
  ['linux', '/usr/bin/chromium', { PATH: '/bin:/usr/bin' }],
])('on %s, the browser at %s is found', (platform, path, env) => {
  expect(findBrowser(env, '', systemWith(platform, path))).toEqual(path);
});

tap.test.each([
  [
    'linux',
    '/pw/chromium-12/chrome-linux64/chrome',
    '/pw/chromium_headless_shell-12/chrome-headless-shell-linux64/chrome-headless-shell',
  ],
  [
    'win32',
    'C:\\pw\\chromium-12\\chrome-win64\\chrome.exe',
    'C:\\pw\\chromium_headless_shell-12\\chrome-headless-shell-win64\\chrome-headless-shell.exe',
  ],
])(
  "on %s, playwright's headless shell comes before its full browser, and either is enough",
  (platform, full, shell) => {
    const findAmong = (...programs) => findBrowser({}, full, systemWith(platform, ...programs));
    expect([findAmong(full, shell), findAmong(shell), findAmong(full)]).toEqual([shell, shell, full]);
  },
);

tap.test.each(['linux', 'darwin', 'win32'])('on %s, a machine with no browser is told how to get one', (platform) => {
  expect(() => findBrowser({ PATH: 'bin' }, '', systemWith(platform))).toThrow(/No browser was found.*TSTEST_BROWSER/);
});

tap.test.each([
  ['win32', 'C:\\app\\node_modules\\bun\\bin\\bun.exe', 'C:\\app\\packages\\a', {}],
  ['win32', 'C:\\npm\\node_modules\\bun\\bin\\bun.exe', 'D:\\app', { Path: 'C:\\npm' }],
  ['linux', '/a:b/node_modules/.bin/bun', '/a:b', {}],
])('on %s, the program at %s is found', (platform, path, cwd, env) => {
  expect(findProgram('bun', { cwd, env }, systemWith(platform, path, 'C:\\npm\\bun.cmd'))).toEqual(path);
});

export default tap.start();
