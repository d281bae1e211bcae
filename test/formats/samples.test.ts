import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import picomatch from 'picomatch';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { kitRoot } from '../runner/project.js';

const folder = join(kitRoot, 'test/formats');

const filesBelow = (root) =>
  readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((each) => each.isFile() && each.name !== '.DS_Store')
    .map((each) => relative(root, join(each.parentPath, each.name)).split(sep).join('/'));

const samples = filesBelow(folder).filter((path) => path.includes('/'));
const formatOf = (sample) => sample.split('/')[0];
const lineFor = (sample) =>
  `${createHash('sha256')
    .update(readFileSync(join(folder, sample)))
    .digest('hex')}  ${sample}`;
const sums = readFileSync(join(folder, 'SHA256SUMS'), 'utf8').split('\n').filter(Boolean);
const sampleIn = (line) => line.slice(line.indexOf('  ') + 2);

function refuse(problem, lines) {
  if (lines.length > 0) throw new Error([problem, ...lines].join('\n'));
}

tap.test('no sample has been changed or removed', () => {
  const intact = samples.map(lineFor);
  refuse(
    'Users have data like these samples. Restore them, and give a new version a new sample:',
    sums.filter((line) => !intact.includes(line)).map(sampleIn),
  );
});

tap.test('every sample has a checksum', () => {
  const unlisted = samples.filter((sample) => !sums.map(sampleIn).includes(sample));
  refuse('Add these lines to test/formats/SHA256SUMS:', unlisted.map(lineFor));
});

tap.test('every sample is named by a test that opens it', () => {
  const sources = filesBelow(join(kitRoot, 'test'))
    .filter((path) => path.endsWith('.ts'))
    .map((path) => readFileSync(join(kitRoot, 'test', path), 'utf8').replace(/^\s*(\/\/|\/?\*).*/gm, ''));
  const isOpened = (sample) => {
    const [format, name] = sample.split('/');
    return sources.some((source) => source.includes(`formats/${format}/`) && source.includes(name));
  };
  refuse(
    'No test names these as formats/FOLDER/ and FILE:',
    samples.filter((sample) => !isOpened(sample)),
  );
});

tap.test('the table in docs/compatibility.md has every format', () => {
  const page = readFileSync(join(kitRoot, 'docs/compatibility.md'), 'utf8');
  const isListed = picomatch(page.match(/(?<=^\|.*\| `)[a-z\d*-]+(?=` +\|$)/gm));
  expect(samples.map(formatOf).filter((format) => !isListed(format))).toEqual([]);
});

export default tap.start();
