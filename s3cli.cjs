#!/usr/bin/env node
// CommonJS starts sooner than an ES module, and one file sooner than two. Compiling the bundles is most of what a
// short command costs, so this loads them from V8's compiled code where an earlier run has left it.
const fs = require('node:fs');
const Module = require('node:module');
const { join } = require('node:path');
const { Script } = require('node:vm');

const BUNDLES = ['./s3cli.cjs', './storage.cjs', './fs.cjs'];
/** V8 compiles a function when it is first called, so the first run of each of these adds to the cache. */
const SHORT_COMMANDS = /^(push|up|upload|pull|down|download|ls|list|cat|rm|del|delete|info|share|copy|cp|move|mv)$/;

const args = process.argv.slice(2);
const command = args.find((word) => SHORT_COMMANDS.test(word));
// Windows has no user IDs, so nothing there shows who can write a file.
const user = process.geteuid?.();
const home = process.env.HOME?.startsWith('/') && user !== undefined ? join(process.env.HOME, '.s3cli') : undefined;
const folder = home && join(home, 'cache');
const requireInDist = Module.createRequire(join(__dirname, 'dist', 's3cli.cjs'));
/** Each writes a cache that was missing, or lacked this command. */
const saves = [];

function isPrivate({ uid, mode }) {
  return uid === user && (mode & 0o077) === 0;
}

/**
 * A cache file is a line of the commands that it has seen, what it was made from, and V8's data. V8 itself compares
 * only the length of the source, and runs the data unchecked, so nobody else may have been able to write it.
 */
function readCache(path, origin) {
  let descriptor;
  try {
    if (!isPrivate(fs.lstatSync(folder))) return undefined;
    descriptor = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK);
    if (!isPrivate(fs.fstatSync(descriptor))) return undefined;
    const bytes = fs.readFileSync(descriptor);
    const start = bytes.indexOf('\n') + 1;
    const end = start + origin.length;
    if (!bytes.subarray(start, end).equals(origin)) return undefined;
    return { seen: bytes.toString('utf8', 0, start - 1).split(' '), data: bytes.subarray(end) };
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** It makes no ~/.s3cli, and writes in none of another user's, as it would under sudo. */
function writeCache(path, origin, seen, script) {
  const draft = `${path}.${process.pid}`;
  try {
    if (fs.statSync(home).uid !== user) return;
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (!isPrivate(fs.lstatSync(folder))) return;
    const bytes = Buffer.concat([Buffer.from(`${seen.join(' ')}\n`), origin, script.createCachedData()]);
    try {
      // Flushed, because what a power cut left of it would crash V8.
      fs.writeFileSync(draft, bytes, { flag: 'wx', mode: 0o600, flush: true });
      fs.renameSync(draft, path);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  } catch {
    // A cache that cannot be written only costs time.
  }
}

/** The `require` of the bundles. They join Node's own cache, so a plugin that imports one gets the same copy. */
function load(name) {
  if (!BUNDLES.includes(name)) return requireInDist(name);
  const filename = join(__dirname, 'dist', name);
  if (require.cache[filename]) return require.cache[filename].exports;

  const source = fs.readFileSync(filename);
  // The path counts too, because V8's data keeps it for stack traces.
  const heading = `${process.version} ${process.arch} ${source.length} ${filename}\n`;
  const origin = Buffer.concat([Buffer.from(heading), source]);
  const path = join(folder, `${name}.v8`);
  const cache = readCache(path, origin);
  // Code from a cache cannot use import(), so it borrows this file's. One before an escape is in a message.
  const body = source.toString().replace(/\bimport\((?!\\)/g, '$$import(');
  const script = new Script(`(function (module, require, __filename, $import) {${body}\n})`, {
    filename,
    cachedData: cache?.data,
  });
  const bundle = Object.assign(new Module(filename), { filename, loaded: true });
  script.runInThisContext()(bundle, load, filename, (specifier) => import(specifier));
  require.cache[filename] = bundle;

  const seen = cache && !script.cachedDataRejected ? cache.seen : [];
  if (!seen.includes(command)) saves.push(() => writeCache(path, origin, [...seen, command], script));
  return bundle.exports;
}

// A run that never settles must not look like a success.
process.exitCode = 1;
(folder ? load : requireInDist)('./s3cli.cjs')
  .runS3cli(args)
  .then((code) => {
    process.exitCode = code;
    if (command && code === 0) for (const save of saves) save();
  });
