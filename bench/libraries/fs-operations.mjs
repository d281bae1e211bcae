import { sizeOf } from './sides.mjs';

const TEXT = 'x'.repeat(4096);
const BODY = Buffer.from(TEXT);
const CHUNK = Buffer.alloc(64 << 10, 'chunk');
const CHUNKS = 16;
const [FOLDERS, FILES] = [4, 10];

/** Makes the file or tree that one call works on, and gives its path. */
const withContent =
  (content) =>
  async ({ fs, root }, index) => {
    await fs.file(`${root}/${index}`).write(content);
    return `${root}/${index}`;
  };
const file = withContent(BODY);
const unused = ({ root }, index) => `${root}/${index}`;
async function tree({ fs, root }, index) {
  for (let folder = 0; folder < FOLDERS; folder++) {
    await fs.directory(`${root}/${index}/${folder}`).recursive().create();
    for (let each = 0; each < FILES; each++) await fs.file(`${root}/${index}/${folder}/${each}.txt`).write(BODY);
  }
  return `${root}/${index}`;
}

const sized =
  (suffix, size = BODY.length) =>
  async ({ fs, root }, index) =>
    (await fs.file(`${root}/${index}${suffix}`).stat()).size === size;
const gone = async ({ fs, root }, index) => !(await fs.file(`${root}/${index}`).exists());
const onFile = (use, rest) => ({ subject: file, run: ({ fs }, path) => use(fs.file(path), path), ...rest });
const onTree = (use, rest) => ({
  subject: tree,
  calls: 2,
  run: ({ fs }, path) => use(fs.directory(path).recursive(), path),
  ...rest,
});

export const FS_OPERATIONS = {
  write: onFile((each) => each.write(BODY), { subject: unused, leaves: sized('') }),
  'write text, overwriting': onFile((each) => each.encoding('utf8').write(TEXT), { leaves: sized('') }),
  'write atomically': onFile((each) => each.atomic().write(BODY), { leaves: sized('') }),
  append: onFile((each) => each.append(BODY), { leaves: sized('', 2 * BODY.length) }),
  read: onFile((each) => each.read(), { gives: BODY }),
  'read text': onFile((each) => each.encoding('utf8').read(), { gives: TEXT }),
  exists: onFile((each) => each.exists(), { gives: true }),
  'exists, missing': onFile((each) => each.exists(), { subject: unused, gives: false }),
  stat: onFile(async (each) => (await each.stat()).size, { gives: BODY.length }),
  copy: onFile((each, path) => each.copy(`${path}-to`), { leaves: sized('-to') }),
  move: onFile((each, path) => each.move(`${path}-to`), { leaves: sized('-to') }),
  delete: onFile((each) => each.delete(), { leaves: gone }),
  'readStream of 1 MiB': onFile(async (each) => sizeOf(await each.readStream()), {
    subject: withContent(Buffer.concat(Array(CHUNKS).fill(CHUNK))),
    calls: 4,
    gives: CHUNKS * CHUNK.length,
  }),
  'writeStream of 1 MiB': onFile(
    async (each) => {
      const writer = (await each.writeStream()).getWriter();
      for (let count = 0; count < CHUNKS; count++) await writer.write(CHUNK);
      await writer.close();
    },
    { subject: unused, calls: 4, leaves: sized('', CHUNKS * CHUNK.length) },
  ),
  'directory: create': {
    subject: unused,
    run: ({ fs }, path) => fs.directory(`${path}/inner`).recursive().create(),
    leaves: ({ fs, root }, index) => fs.directory(`${root}/${index}/inner`).exists(),
  },
  'directory: exists': { run: ({ fs, root }) => fs.directory(root).exists(), gives: true },
  'directory: stat': { run: async ({ fs, root }) => (await fs.directory(root).stat()).isDirectory, gives: true },
  'tree of 40 files: list': onTree(async (each) => (await each.list()).length, { gives: FOLDERS * (FILES + 1) }),
  'tree: list with stats': onTree(async (each) => (await each.includeStats().list()).length, {
    gives: FOLDERS * (FILES + 1),
  }),
  'tree: list with a filter': onTree(async (each) => (await each.filter(/^3\.txt$/).list()).length, { gives: FOLDERS }),
  'tree: treeHash': onTree(async (each) => (await each.treeHash()).length, { gives: 64 }),
  'tree: copy': onTree((each, path) => each.copy(`${path}-to`), { leaves: sized('-to/3/9.txt') }),
  'tree: move': onTree((each, path) => each.move(`${path}-to`), { leaves: sized('-to/3/9.txt') }),
  'tree: delete': onTree((each) => each.delete(), { leaves: gone }),
  'transaction of 4 steps': {
    subject: file,
    calls: 10,
    run: ({ fs }, path) =>
      fs
        .transaction()
        .file(`${path}-new`)
        .write(BODY)
        .file(path)
        .append(BODY)
        .file(path)
        .copy(`${path}-to`)
        .file(path)
        .delete()
        .commit(),
    leaves: sized('-to', 2 * BODY.length),
    guarantee: 'a failed transaction restores content, mode and absence',
  },
  'watch: start, one event, stop': {
    calls: 1,
    async run({ fs, root }) {
      let heard;
      const event = new Promise((resolve) => {
        heard = resolve;
      });
      const watcher = await fs.watch(root).onAll(heard).start();
      await fs.file(`${root}/watched`).write(BODY);
      await event;
      await watcher.stop();
    },
  },
};
