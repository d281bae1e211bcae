import { execFile } from 'node:child_process';
import { mkdir, readdir, readFile, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { SaxesParser } from 'saxes';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';

const NAMES = ['-rf', '-', '--json', `it's "so" $HOME`, '$(touch ran) `touch ran`; a&b', '*', '<b>%f\\n', 'a\nb é'];
/** The config file is kept here, so that every generator must quote it. */
const ODD_FOLDER = `it's $HOME & <"so"> \`x\` 100%f \\n`;
const onPosix = process.platform === 'win32' ? tap.skip : tap;
const s3 = await fixtures.s3Server();

/** Installs one manager's entries for a bucket, in a world whose desktop programs only record what they are given. */
async function desktop(manager) {
  const cli = await createCli({ store: undefined });
  const [bin, config] = [join(cli.root, 'bin'), join(cli.root, ODD_FOLDER, 'config.toml')];
  for (const folder of [bin, dirname(config)]) await mkdir(folder);
  const profile = ['endpoint', 'bucket', 'access_key', 'secret_key'].map(
    (name) => `${name} = "${s3.env[`S3CLI_${name.toUpperCase()}`]}"`,
  );
  await writeFile(config, `[profile.work]\nprovider = "s3"\n${profile.join('\n')}\n`, { mode: 0o600 });
  for (const [names, body] of [
    [['xclip', 'pbcopy'], '/bin/cat > "$HOME/clipboard"'],
    [['notify-send', 'osascript'], `printf '%s\\n' "$@" > "$HOME/notification"`],
  ]) {
    for (const name of names) await writeFile(join(bin, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  }
  for (const name of NAMES) await writeFile(join(cli.cwd, name), `in ${name}`);
  const [{ files }] = await cli.json('-c', config, '-p', 'work', 'menu', 'install', manager);
  const env = { HOME: cli.home, PATH: bin, AWS_EC2_METADATA_DISABLED: 'true' };
  await mkdir(cli.home, { recursive: true });
  const click = (program, args, more) => promisify(execFile)(program, args, { cwd: cli.cwd, env: { ...env, ...more } });
  const seen = (name) => readFile(join(cli.home, name), 'utf8');
  async function expectLinks() {
    const links = (await seen('clipboard')).split('\n');
    const contents = await Promise.all(links.map(async (link) => (await fetch(link)).text()));
    expect(contents.sort()).toEqual(NAMES.map((name) => `in ${name}`).sort());
    expect((await readdir(cli.cwd)).sort()).toEqual([...NAMES].sort());
  }
  return { ...cli, config, files, click, seen, expectLinks };
}

/** The texts of a property list's keys and strings, in order. It throws on XML that is not well formed. */
function textsOf(xml) {
  const [parser, texts] = [new SaxesParser(), []];
  parser.on('text', (text) => text.trim() && texts.push(text));
  parser.write(xml).close();
  return texts;
}

onPosix.test('the GNOME scripts upload and link files whatever their names', async () => {
  const { files, click, seen, expectLinks, home, cwd } = await desktop('gnome');
  expect(files).toEqual(['Upload', 'Get link'].map((name) => join(home, '.local/share/nautilus/scripts/s3cli', name)));
  expect((await click(files[0], ['<b>%f\\n'])).stdout).toMatch(/^<b>%f\\n: \w{12}\n$/);
  if (process.platform === 'linux') expect(await seen('notification')).toContain('\n&lt;b&gt;%f\\\\n: ');
  const uris = NAMES.map((name) => `${pathToFileURL(join(cwd, name))}\n`).join('');
  await click(files[1], ['mangled'], { NAUTILUS_SCRIPT_SELECTED_URIS: uris });
  await expectLinks();
  expect(await seen('notification')).toContain('copied to the clipboard');
});

onPosix.test('a click that fails says why in a notification and in a private log', async () => {
  const { files, click, seen, home } = await desktop('gnome');
  expect((await click(files[0], ['absent']).catch((error) => error)).code).toEqual(1);
  for (const name of ['notification', '.s3cli/menu.log']) expect(await seen(name)).toMatch(/failed\nFile not found/);
  expect((await stat(join(home, '.s3cli/menu.log'))).mode & 0o077).toEqual(0);
});

onPosix.test("Dolphin's command, read by the Desktop Entry rules, links files whatever their names", async () => {
  const { files, click, expectLinks } = await desktop('dolphin');
  expect((await stat(files[0])).mode & 0o100).toEqual(0o100);
  const [, exec] = /^Name=Get link\n.*\nExec=(.*) %F$/m.exec(await readFile(files[0], 'utf8'));
  const line = exec.replace(/\\(.)|%(.)/g, (all, a, b) => (a === '\\' || b === '%' ? all[0] : 'stray'));
  await click('/bin/sh', ['-c', `${line} "$@"`, 'sh', ...NAMES]);
  await expectLinks();
});

onPosix.test("the script in Finder's workflow links files whatever their names", async () => {
  const { files, click, expectLinks } = await desktop('finder');
  const [info, workflow] = await Promise.all(files.slice(2).map(async (file) => textsOf(await readFile(file, 'utf8'))));
  expect(info).toContain('Get link (s3cli)');
  expect(workflow[workflow.indexOf('inputMethod') + 1]).toEqual('1');
  await click('/bin/sh', ['-c', workflow[workflow.indexOf('COMMAND_STRING') + 1], '-', ...NAMES]);
  await expectLinks();
});

tap.test("Explorer's entries start Node without a shell, and the second file takes each away", async () => {
  const cli = await createCli();
  const [{ files }] = await cli.json('menu', 'install', 'explorer', '--bucket', 'a & $b\\');
  const [add, remove] = await Promise.all(files.map((file) => readFile(file, 'utf16le')));
  expect(add.startsWith('\ufeffWindows Registry Editor Version 5.00\r\n')).toBeTrue();
  const verbs = [...add.matchAll(/^\[(HKEY_CURRENT_USER.*)\\command\]\r\n@=(.*)\r$/gm)];
  expect(verbs.length).toEqual(4);
  for (const [, key, value] of verbs) {
    expect(JSON.parse(value).startsWith(`"${process.execPath}" "`)).toBeTrue();
    expect(JSON.parse(value)).toMatch(/s3cli\.js" "--bucket=a & \$b\\\\" "menu" "run" "(upload|link)" "--" "%1"$/);
    expect(remove).toContain(`[-${key}]\r\n`);
  }
  expect((await cli.run(['menu', 'install', 'explorer', '--bucket', '%1'])).code).toEqual(2);
  await cli.json('menu', 'remove', 'explorer');
  expect(await readdir(dirname(files[0]))).toEqual(['s3cli-remove.reg']);
});

tap.test("install and remove touch no one else's file", async () => {
  const cli = await createCli();
  const menu = (verb) => cli.run(['menu', verb, 'gnome', 'finder', '--dir', 'out']);
  for (const verb of ['install', 'install', 'remove', 'remove']) expect((await menu(verb)).code).toEqual(0);
  expect(await readdir(join(cli.cwd, 'out'))).toEqual([]);
  await mkdir(join(cli.cwd, 'out/s3cli'));
  await writeFile(join(cli.cwd, 'out/s3cli/Get link'), 'mine');
  for (const verb of ['install', 'remove']) expect((await menu(verb)).code).toEqual(1);
  expect(await readFile(join(cli.cwd, 'out/s3cli/Get link'), 'utf8')).toEqual('mine');
  expect(await readdir(join(cli.cwd, 'out/s3cli'))).toEqual(['Get link']);
});

tap.test('keys in variables are never written to an entry, and are warned about', async () => {
  const cli = await createCli({ env: s3.env });
  const { stderr } = await cli.run(['menu', 'install', 'gnome', '--dir', '.']);
  expect(stderr).toContain('S3CLI_SECRET_KEY');
  expect(await readFile(join(cli.cwd, 's3cli/Upload'), 'utf8')).not.toContain(s3.env.S3CLI_SECRET_KEY);
});

tap.test('the list, the installer and the manual say the same about what has been tried', async () => {
  const cli = await createCli();
  const manual = await readFile(new URL('../../docs/s3cli-menus.md', import.meta.url), 'utf8');
  const managers = await cli.json('menu');
  expect(managers.map(({ name }) => name)).toEqual(['gnome', 'dolphin', 'finder', 'explorer']);
  for (const { name, tried } of managers) {
    expect(manual).toContain(tried);
    expect((await cli.run(['menu', 'install', name])).stdout).toContain(tried);
  }
  expect((await cli.run(['menu', 'install', 'dolfin'])).code).toEqual(2);
});

export default tap.start();
