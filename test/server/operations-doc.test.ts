import { readFileSync } from 'node:fs';
import { ROUTES } from '../../ts/server/http/routes.js';
import { expect, tap } from '../../ts_tapbundle/index.js';

const page = readFileSync(new URL('../../docs/server-operations.md', import.meta.url), 'utf8');
const section = (title: string) => page.split(/^## /m).find((text) => text.split(/\r?\n/)[0] === title) ?? '';
const namesIn = (text: string) => [...text.matchAll(/`([A-Z]\w+)`/g)].map(([, name]) => name);
const tableOf = (title: string) => section(title).match(/^\|.*/gm) ?? [];
const routes = Object.entries(ROUTES);

tap.test('the manual lists each implemented operation with its request and its IAM actions', () => {
  const listed = tableOf('Implemented')
    .slice(2)
    .map((line) => [...line.matchAll(/`(.+?)`/g)].map(([, cell]) => cell).join(' '));
  const implemented = routes
    .filter(([, row]) => row[2])
    .map(([name, [request, actions]]) => [name, request, actions].flat().join(' '));
  expect(listed.sort()).toEqual(implemented.sort());
});

tap.test('the manual lists every other operation as not implemented', () => {
  const lacking = routes.filter(([, row]) => !row[2]).map(([name]) => name);
  expect(namesIn(tableOf('Not implemented').join('\n')).sort()).toEqual(lacking.sort());
});

export default tap.start();
