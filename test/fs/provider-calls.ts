import fc from 'fast-check';

const ODD_NAMES = ['a b', ' ', '.hidden', '..x', 'ü', '😀', '\uff5e', '*', "it's", '%2F', '__proto__', 'x'.repeat(255)];
const REFUSED_NAMES = ['x'.repeat(256), 'é'.repeat(128), 'nul\0'];

const isRefused = (path) => REFUSED_NAMES.some((name) => path.includes(name));

const plainName = fc.constantFrom('a', 'b', 'ab');
const oddName = fc.oneof(
  { weight: 14, arbitrary: plainName },
  { weight: 2, arbitrary: fc.constantFrom(...ODD_NAMES) },
  { weight: 1, arbitrary: fc.constantFrom('./a', 'b/../a', 'a//b', ...REFUSED_NAMES) },
);

/** Runs of calls on few names, so that they meet each other's files. Paths are relative to a root. */
export function callRuns({ oddPaths }) {
  const name = oddPaths ? oddName : plainName;
  const path = fc
    .oneof(fc.tuple(name), fc.tuple(name), fc.tuple(name, name), fc.tuple(name, name), fc.tuple(name, name, name))
    .map((names) => names.join('/'));
  const maybe = (...values) => fc.constantFrom(undefined, ...values);
  const flag = maybe(true, false);
  const encoding = maybe('utf8', 'hex', 'base64', 'binary', 'ascii', 'buffer');
  const content = fc.oneof(
    fc.constantFrom('', 'c0ffee', 'grüß'),
    fc.uint8Array({ maxLength: 9 }).map((bytes) => Buffer.from(bytes)),
  );
  const mode = maybe(undefined, 0o600, 0o666, 0o755);
  const call = (method, fields = {}) => fc.record({ method: fc.constant(method), path, ...fields });
  const options = (fields) => ({ options: fc.record(fields) });
  const transfer = { to: path, ...options({ overwrite: flag, preserveTimestamps: flag }) };
  const operation = fc.oneof(
    fc.record({ type: fc.constantFrom('write', 'append'), path, content }),
    fc.record({ type: fc.constant('delete'), path }),
    fc.record({ type: fc.constantFrom('copy', 'move'), path, targetPath: path }),
  );
  // A transaction looks at its paths all at once, so of two refused names either may be the one in the error.
  const operations = fc
    .array(operation, { minLength: 1, maxLength: 3 })
    .filter(
      (list) =>
        list.flatMap((each) => [each.path, 'targetPath' in each ? each.targetPath : '']).filter(isRefused).length < 2,
    );
  const write = call('writeFile', { content, ...options({ encoding, mode, atomic: flag }) });
  const mkdir = call('createDirectory', options({ recursive: flag, mode: maybe(0o700, 0o777) }));
  const calls = fc.oneof(
    { weight: 4, arbitrary: write },
    { weight: 3, arbitrary: mkdir },
    { weight: 3, arbitrary: call('moveFile', transfer) },
    { weight: 2, arbitrary: call('copyFile', transfer) },
    { weight: 2, arbitrary: call('transaction', { operations }) },
    call('appendFile', { content, ...options({ encoding, mode }) }),
    call('readFile', options({ encoding })),
    call('deleteFile'),
    call('deleteDirectory', options({ recursive: flag })),
    call('listDirectory', options({ recursive: flag, includeStats: flag, filter: maybe('a*', '*b', /^a$/) })),
    call('createReadStream', options({ chunkSize: maybe(1, 4) })),
    call('createWriteStream', {
      chunks: fc.array(fc.uint8Array({ maxLength: 4 }), { maxLength: 3 }),
      abort: fc.boolean(),
    }),
    ...['fileExists', 'directoryExists', 'fileStat', 'directoryStat'].map((method) => call(method)),
  );
  return fc.array(calls, { minLength: 20, maxLength: 40 });
}

/** Makes calls on a provider below `root`, and gives results that depend on neither the root nor the time. */
export function driver(files, root) {
  // As SmartFs does, this normalises a path before the provider sees it.
  const at = (path) => files.normalizePath(`${root}/${path}`);
  const facts = (stats) => stats && { mode: stats.mode, isFile: stats.isFile, size: stats.isFile ? stats.size : 0 };
  const entryFacts = (entry) => ({ ...entry, path: entry.path.slice(root.length), stats: facts(entry.stats) });
  const write = ({ method, path, content, options }) => files[method](at(path), content, options);
  const transfer = ({ method, path, to, options }) => files[method](at(path), at(to), options);
  const stat = async ({ method, path }) => facts(await files[method](at(path)));
  const special = {
    writeFile: write,
    appendFile: write,
    copyFile: transfer,
    moveFile: transfer,
    fileStat: stat,
    directoryStat: stat,
    listDirectory: async ({ path, options }) => (await files.listDirectory(at(path), options)).map(entryFacts),
    async createReadStream({ path, options }) {
      const chunks = [];
      for await (const chunk of await files.createReadStream(at(path), options)) chunks.push([...chunk]);
      return chunks;
    },
    async createWriteStream({ path, chunks, abort }) {
      const writer = (await files.createWriteStream(at(path))).getWriter();
      for (const chunk of chunks) await writer.write(chunk);
      await (abort ? writer.abort() : writer.close());
    },
    async transaction({ operations }) {
      const placed = operations.map((each) => ({
        ...each,
        path: at(each.path),
        targetPath: each.targetPath && at(each.targetPath),
      }));
      await files.executeTransaction(await files.prepareTransaction(placed));
    },
  };
  const plain = ({ method, path, options }) => files[method](at(path), options);
  return {
    async perform(call) {
      try {
        return { value: await (special[call.method] ?? plain)(call) };
      } catch (error) {
        // Node words the refusal of a null byte differently from version to version.
        if (error.code === 'ERR_INVALID_ARG_VALUE') return { code: error.code };
        return { code: error.code, path: error.path?.slice(root.length), message: error.message.replaceAll(root, '') };
      }
    },
    async snapshot() {
      const entries = await files.listDirectory(root, { recursive: true, includeStats: true });
      const read = (entry) => entry.isFile && files.readFile(entry.path, { encoding: 'hex' });
      return Promise.all(entries.map(async (entry) => ({ ...entryFacts(entry), content: await read(entry) })));
    },
  };
}
