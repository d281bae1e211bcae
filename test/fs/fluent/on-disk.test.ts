import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join, relative } from 'node:path';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../../ts_tapbundle/tap/index.js';
import { codeOf, IS_WINDOWS, ON_DISK, onProviders } from './on-every-provider.js';

const onDisk = (title, body) =>
  onProviders(ON_DISK, title, async (space, tools) => {
    tools.skipIf(IS_WINDOWS, 'needs links, pipes and permission bits');
    await body(space, tools);
  });

onDisk('a copy keeps links as links, and those that lead outside still arrive', async ({ directory, at, fill }) => {
  await fill({ 'src/sub/file': 'inside', shared: 'outside' });
  const links = { near: 'sub/file', folder: 'sub', circle: '.', broken: 'nowhere', absolute: at('shared') };
  for (const [name, text] of Object.entries({ ...links, far: '../shared' })) fs.symlinkSync(text, at(`src/${name}`));
  await directory('src').copy(at('deeper/copy'));
  const found = Object.keys(links).map((name) => fs.readlinkSync(at(`deeper/copy/${name}`)));
  expect(found).toEqual(Object.values(links));
  expect(fs.readFileSync(at('deeper/copy/far'), 'utf8')).toEqual('outside');
});

onDisk('links in the target are not written through', async ({ directory, at, fill, contents }) => {
  await fill({ 'src/sub/a': 'A', 'src/b': 'B', 'one/': '', 'two/': '', other: 'kept' });
  fs.symlinkSync(at('src/sub'), at('one/sub'));
  fs.symlinkSync(at('other'), at('two/b'));
  expect(await codeOf(directory('src').overwrite().move(at('one')))).toEqual('ENOTDIR');
  await directory('src').overwrite().move(at('two'));
  expect(await contents()).toEqual({ 'one/sub': '(link)', 'two/sub/a': 'A', 'two/b': 'B', other: 'kept' });
});

onDisk('a link never replaces the file that it leads to', async ({ directory, at, fill, contents }) => {
  await fill({ 'src/': '', 'out/data': 'only copy' });
  fs.symlinkSync('../out/data', at('src/data'));
  await directory('src').overwrite().move(at('out'));
  expect(await contents()).toEqual({ 'out/data': 'only copy' });
});

onDisk('an overlap is seen through links and relative paths', async ({ directory, at, fill, contents }) => {
  await fill({ 'top/src/a': 'A' });
  fs.symlinkSync('top', at('alias'));
  for (const top of [at('alias'), relative(process.cwd(), at('top'))]) {
    const source = directory('top/src').overwrite().onConflict('replace');
    await source.move(join(top, 'src'));
    expect(await codeOf(source.move(join(top, 'src/new/inner')))).toEqual('EINVAL');
    expect(await codeOf(source.copy(top))).toEqual('EINVAL');
  }
  expect(await contents()).toEqual({ 'top/src/a': 'A', alias: '(link)' });
});

onDisk('moving a link to a directory leaves that directory', async ({ directory, at, fill, contents }) => {
  await fill({ 'real/a': 'A' });
  fs.symlinkSync('real', at('link'));
  await directory('link/').move(at('far/moved'));
  expect(await contents()).toEqual({ 'real/a': 'A', 'far/moved/a': 'A' });
});

onDisk(
  'a private directory stays private, and a pipe is refused before any change',
  async ({ directory, at, fill }) => {
    await fill({ 'src/keys/id': 'secret' });
    fs.chmodSync(at('src/keys'), 0o700);
    execFileSync('mkfifo', [at('src/pipe')]);
    await expect(directory('src').copy(at('out'))).rejects.toThrow(/^ENOTSUP.*pipe', which is a pipe/);
    expect(fs.existsSync(at('out'))).toEqual(false);
    await directory('src').filter('id').copy(at('out'));
    expect(fs.statSync(at('out/keys')).mode & 0o777).toEqual(0o700);
  },
);

onDisk(
  'files and trees move across devices with their times, modes and links',
  async ({ directory, file, at, fill, contents }, tools) => {
    await fill({ 'src/sub/a': 'A', 'src/empty/': '', single: 'S' });
    tools.skipIf(
      !fs.existsSync('/dev/shm') || fs.statSync('/dev/shm').dev === fs.statSync(at()).dev,
      'needs a second device',
    );
    const other = fs.mkdtempSync('/dev/shm/tstest-');
    onScopeEnd(() => fs.rmSync(other, { recursive: true }));
    fs.symlinkSync('sub/a', at('src/link'));
    fs.chmodSync(at('src/sub/a'), 0o751);
    fs.utimesSync(at('src/sub/a'), 1e9, 1e9);
    fs.mkdirSync(join(other, 'out/stale'), { recursive: true });
    await directory('src').onConflict('replace').move(join(other, 'out'));
    await file('single').move(join(other, 'single'));
    expect(await contents()).toEqual({});
    const arrived = fs.readdirSync(other, { recursive: true }).sort();
    expect(arrived).toEqual(['out', 'out/empty', 'out/link', 'out/sub', 'out/sub/a', 'single']);
    const { mode, mtimeMs } = fs.statSync(join(other, 'out/link'));
    expect([mode & 0o777, mtimeMs]).toEqual([0o751, 1e12]);
  },
);

onDisk('a move to a new place on the same device is a rename', async ({ directory, at, fill }) => {
  await fill({ 'src/a': 'A' });
  const { ino } = fs.statSync(at('src/a'));
  await directory('src').move(at('new/place'));
  expect(fs.statSync(at('new/place/a')).ino).toEqual(ino);
});

export default tap.start();
