import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { type Page, parsePage, readPages, root } from './pages.js';

const pages = readPages();

/** The anchors that GitHub gives a page's headings. A repeated one gets `-1`, `-2` and so on. */
function anchorsOf(page: Page): string[] {
  const slugs = page.prose
    .filter((line) => /^#{1,6} /.test(line))
    .map((line) =>
      line
        .replace(/^#+ +|\]\([^)]*\)|[^\p{L}\p{N} _-]/gu, '')
        .replaceAll(' ', '-')
        .toLowerCase(),
    );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier ? `${slug}-${earlier}` : slug;
  });
}

function relativeLinksOf(page: Page) {
  return page.prose.flatMap((text, index) =>
    [...text.replace(/(`+).*?\1/g, '').matchAll(/\]\(([^)\s]+)|(?:src|href)="([^"]+)"/g)]
      .map((match) => match[1] ?? match[2])
      .filter((target) => !/^[a-z]+:/.test(target))
      .map((target) => {
        const [file, anchor] = target.split('#').map(decodeURIComponent);
        const path = file ? posix.join(posix.dirname(page.path), file) : page.path;
        return { path, anchor, text, place: `${page.path}:${index + 1}: ${target}` };
      }),
  );
}

function brokenLinksOf(page: Page): string[] {
  return relativeLinksOf(page)
    .filter(({ path, anchor }) => {
      const target = [page, ...pages].find((other) => other.path === path);
      return target ? anchor && !anchorsOf(target).includes(anchor) : !existsSync(join(root, path));
    })
    .map((link) => link.place);
}

tap.test('every relative link and anchor resolves', () => {
  expect(pages.flatMap(brokenLinksOf)).toEqual([]);
});

tap.test('a missing page or anchor is reported with its line', () => {
  const lines = [
    '# `a.b`, c',
    '[1](#ab-c) [2](../readme.md#limits) `[3](code)`',
    '[4](gone.md) [5](../readme.md#gone)',
  ];
  expect(brokenLinksOf(parsePage('docs/wrong.md', lines.join('\n')))).toEqual([
    'docs/wrong.md:3: gone.md',
    'docs/wrong.md:3: ../readme.md#gone',
  ]);
});

tap.test("every page is in the readme's table", () => {
  const readme = pages.find((page) => page.path === 'readme.md');
  const listed = relativeLinksOf(readme).flatMap(({ text, path }) => (text.startsWith('|') ? [path] : []));
  const paths = pages.map((page) => page.path);
  expect(paths.filter((path) => path.startsWith('docs/') && !listed.includes(path))).toEqual([]);
});

export default tap.start();
