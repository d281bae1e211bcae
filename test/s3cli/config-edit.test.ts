import { chmod, lstat, readdir, readFile, stat, symlink, utimes } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { parse } from 'smol-toml';
import { editToml } from '../../ts/s3cli/config/manage/edit-toml.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { SAMPLE, withConfig } from './with-config.js';

tap.test('set changes one value and keeps comments and layout', async () => {
  const cli = await withConfig(SAMPLE);
  await cli.json('config', 'set', 'provider', 'minio');
  await cli.json('config', 'set', 'upload_concurrency', '8');
  await cli.json('config', 'set', 'region', 'eu', '-p', 'dev');
  await cli.json('config', 'unset', 'aliases.clips');
  await cli.json('config', 'set', 'profile.my box.path', '~/box');
  const expected = SAMPLE.replace('"r2"', '"minio"')
    .replace('= 6', '= 8')
    .replace('"dev-hunter2"\n', '$&region = "eu"\n')
    .replace(/clips.*\n/, '\n[profile."my box"]\npath = "~/box"\n');
  expect(await cli.text()).toEqual(expected);
  expect((await cli.run(['config', 'get', 'region', '-p', 'dev'])).stdout).toEqual('eu\n');
  expect((await cli.run(['config', 'get', 'prefix'])).code).toEqual(1);
});

tap.test('set keeps the encoding, the line endings and the spelling', async () => {
  const cli = await withConfig(Buffer.from('\ufeff[Default]\r\n  Bucket = "a"', 'utf16le'));
  await cli.json('config', 'set', 'bucket', 'é');
  await cli.json('config', 'set', 'region', 'r');
  expect(await readFile(cli.file, 'utf16le')).toEqual('\ufeff[Default]\r\n  Bucket = "é"\r\n  region = "r"\r\n');
});

tap.test('a refused change leaves the file as it was', async () => {
  const before = `${SAMPLE}[profile.heir]\naccess_key = "a"\nsecret_key = "b"\n[profile]\ninline = { bucket = "b" }\n`;
  const cli = await withConfig(before);
  for (const [args, message] of [
    [['set', 'buckt', 'x'], 'Did you mean bucket?'],
    [['unset', 'buckt'], 'Did you mean bucket?'],
    [['set', 'provider', 'minoi'], 'Did you mean minio?'],
    [['set', 'part_size', '1MB'], 'from 5MB'],
    [['set', 'default_expiry', '30d'], 'from 1s to 7d'],
    [['set', 'secret_key'], 'The value is empty'],
    [['set', 'endpoint', 'two.test'], 'keys of [profile.heir]'],
    [['set', 'profile.inline.bucket', 'x'], 'by hand'],
    [['unset', 'profile.dev'], '--yes'],
    [['init'], '--force'],
  ]) {
    expect((await cli.run(['config', ...args])).stderr).toInclude(message);
  }
  expect([await cli.text(), await readdir(dirname(cli.file))]).toEqual([before, ['config.toml']]);
});

tap.test('a file with faults can be mended one at a time', async () => {
  const cli = await withConfig('[default]\nbuckt = "a"\nencrypt = "maybe"\n');
  expect((await cli.run(['config', 'path'])).stdout).toEqual(`${cli.file}\n`);
  await cli.json('config', 'unset', 'buckt');
  await cli.json('config', 'set', 'encrypt', 'no');
  expect(await cli.text()).toEqual('[default]\nencrypt = false\n');
});

tap.test('a secret comes from stdin, or from a prompt that does not show it', async () => {
  const cli = await withConfig();
  await cli.run(['config', 'set', 'secret_key'], { input: 'hunter2\r\n' });
  const { stderr } = await cli.run(['config', 'set', 'passphrase'], {
    input: 'no\x15 hunter2x\x7f\x1b[D\r',
    terminal: true,
  });
  expect(stderr).not.toInclude('hunter');
  expect(await cli.settings()).toMatchObject({ secretKey: 'hunter2', passphrase: ' hunter2' });
  expect((await cli.run(['config', 'set', 'secret_key'], { input: 'ab\x03', terminal: true })).stderr).toInclude(
    'Cancelled',
  );
  expect((await cli.run(['config', 'set', 'passphrase', 'other'])).stderr).toInclude('--yes');
});

tap.test('init writes a file that changes no setting, at a named path too', async () => {
  const cli = await withConfig('not TOML');
  await cli.json('config', 'init', '--force');
  await cli.json('config', 'init', '-c', 'new/team.toml');
  expect(await readFile(join(cli.cwd, 'new/team.toml'), 'utf8')).toEqual(await cli.text());
  expect((await cli.settings()).sources).toEqual({});
});

tap.test('writers at the same time lose nothing, even after one died holding the lock', async () => {
  const cli = await withConfig('');
  await cli.write(`${cli.file}.lock`, 'dead');
  await utimes(`${cli.file}.lock`, 0, 0);
  const names = Array.from({ length: 12 }, (_, index) => `a${index}`);
  await Promise.all(names.map((name) => cli.json('config', 'set', `aliases.${name}`, name)));
  expect([...(await cli.settings()).aliases.keys()].sort()).toEqual(names.sort());
  expect(await readdir(dirname(cli.file))).toEqual(['config.toml']);
});

if (process.platform !== 'win32') {
  tap.test('a written file has mode 600, and a link to it stays a link', async () => {
    const cli = await withConfig('');
    const link = join(cli.cwd, 'link.toml');
    await Promise.all([chmod(cli.file, 0o644), symlink(cli.file, link)]);
    await cli.json('config', 'set', 'secret_key', 's', '-c', link);
    expect([(await lstat(link)).isSymbolicLink(), (await stat(cli.file)).mode & 0o777]).toEqual([true, 0o600]);
  });
}

tap.test('an edit of any document changes that one value and keeps every comment', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a"\'\\#[]{}=.\n é\x7f'), maxLength: 8 });
  const value = fc.oneof(
    text.map((each) => JSON.stringify(each).replaceAll('\x7f', '')),
    fc.constantFrom(
      '1',
      '1979-05-27 07:32:00Z',
      "'a\\'",
      '"""\n[default]\nx = \\"""""',
      "'''\nx = 1'''''",
      '[\n"]", [1], # ]"\n]',
    ),
  );
  const tables = [['default'], ['settings'], ['profile', 'a'], ['profile', 'a.b']];
  const keys = ['x', 'y', 'z z'];
  const section = fc.record({
    pairs: fc.uniqueArray(fc.tuple(fc.constantFrom(...keys), value), { selector: ([key]) => key }),
    dotted: fc.boolean(),
    pad: fc.constantFrom('', ' ', '\t'),
  });
  const edit = fc.tuple(fc.constantFrom(...tables), fc.constantFrom(...keys), fc.option(text, { nil: undefined }));
  const flat = (node, path = []) =>
    node?.constructor === Object || Object.getPrototypeOf(node) === null
      ? Object.assign({}, ...Object.entries(node).map(([name, inner]) => flat(inner, [...path, name])))
      : { [path.join('/')]: JSON.stringify(node) };
  const spell = (parts, pad) => parts.map((part) => (/\W/.test(part) ? `'${part}'` : part)).join(`${pad}.${pad}`);
  const property = fc.property(
    fc.array(section, { maxLength: 4 }),
    fc.array(edit, { minLength: 1 }),
    fc.constantFrom('\n', '\r\n'),
    (sections, edits, newline) => {
      const blocks = sections.map(({ pairs, dotted, pad }, index) => {
        const lines = pairs.map(
          ([key, each]) => `${pad}${spell([...(dotted ? tables[index] : []), key], pad)}${pad}=${pad}${each}${pad}#"`,
        );
        return { dotted, lines: [...(dotted ? [] : [`${pad}[${spell(tables[index], pad)}]`]), ...lines, '# kept = ['] };
      });
      let document = blocks
        .sort((a, b) => b.dotted - a.dotted)
        .flatMap(({ lines }) => lines)
        .join(newline);
      const expected = flat(parse(document));
      for (const [table, key, next] of edits) {
        document = editToml(document, [...table, key], next);
        expected[[...table, key].join('/')] = JSON.stringify(next);
        expect(flat(parse(document))).toEqual(JSON.parse(JSON.stringify(expected)));
      }
      expect(document.split('# kept = [').length - 1).toEqual(sections.length);
    },
  );
  fc.assert(property, { seed: 7, numRuns: 400 });
});

export default tap.start();
