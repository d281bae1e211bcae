import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { openStore } from '../../dist/storage.js';
import { BUCKET, CREDENTIALS } from '../server/servers.mjs';
import { scratchFolder } from '../storage/sides.mjs';

export const S3CLI = fileURLToPath(new URL('../../s3cli.cjs', import.meta.url));

const REGION = 'us-east-1';
const GNU_TIME = process.platform === 'linux' && existsSync('/usr/bin/time') ? '/usr/bin/time' : undefined;

/** An empty home and none of the user's variables, so that every side runs on its defaults. */
export function cleanEnvironment() {
  const home = scratchFolder();
  const { PATH, SystemRoot } = process.env;
  return { PATH, SystemRoot, HOME: home, USERPROFILE: home, LANG: 'C.UTF-8', AWS_EC2_METADATA_DISABLED: 'true' };
}

/** Our server in another process, and a store with which to check what the sides did. */
export async function startServer(folder) {
  const script = fileURLToPath(new URL('./serve.mjs', import.meta.url));
  const child = spawn(process.execPath, [script, ...(folder ? [folder] : [])], { stdio: ['pipe', 'pipe', 'inherit'] });
  const endpoint = `http://127.0.0.1:${Number(String((await once(child.stdout, 'data'))[0]))}`;
  const store = await openStore({ provider: 's3', bucket: BUCKET, endpoint, region: REGION, credentials: CREDENTIALS });
  async function stop() {
    await store.close();
    child.stdin.end();
    await once(child, 'exit');
  }
  return { endpoint, store, stop };
}

/** Runs a command to its end. `piped` names a file to feed it through a pipe. `peak` is in bytes, where GNU time can tell. */
export async function timeCommand(command, env, { piped, withMemory = false } = {}) {
  const report = withMemory && GNU_TIME && join(env.HOME, 'peak');
  const [program, ...args] = report ? [GNU_TIME, '-f', '%M', '-o', report, ...command] : command;
  const start = performance.now();
  const child = spawn(program, args, { env, cwd: env.HOME, stdio: [piped ? 'pipe' : 'ignore', 'pipe', 'pipe'] });
  // A command that stops reading is reported by its exit code.
  if (piped) createReadStream(piped, { highWaterMark: 1 << 20 }).pipe(child.stdin.on('error', () => {}));
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  const seconds = (performance.now() - start) / 1000;
  if (code !== 0) throw new Error(`${command.join(' ')} ended with ${code}:\n${stderr}`);
  return { seconds, stdout, peak: report ? Number(readFileSync(report, 'utf8')) * 1024 : undefined };
}

/** Each gives a program, its environment, and its words for each job. `-` as a file is stdin. */
const SIDES = {
  s3cli: (endpoint) => ({
    program: [process.execPath, S3CLI],
    env: {
      S3CLI_ENDPOINT: endpoint,
      S3CLI_BUCKET: BUCKET,
      S3CLI_REGION: REGION,
      S3CLI_ACCESS_KEY: CREDENTIALS.accessKeyId,
      S3CLI_SECRET_KEY: CREDENTIALS.secretAccessKey,
    },
    up: (folder, prefix) => ['sync', folder, `:${prefix}`],
    down: (prefix, folder) => ['sync', `:${prefix}`, folder],
    push: (file, key) => ['push', file, '--key', key],
    pull: (key, file) => ['pull', key, '-o', file],
  }),
  aws: (endpoint) => ({
    // A version manager's shim on the PATH would add its own start to every run.
    program: [existsSync('/usr/bin/aws') ? '/usr/bin/aws' : 'aws'],
    env: {
      AWS_DEFAULT_REGION: REGION,
      AWS_ACCESS_KEY_ID: CREDENTIALS.accessKeyId,
      AWS_SECRET_ACCESS_KEY: CREDENTIALS.secretAccessKey,
    },
    always: ['--endpoint-url', endpoint, 's3'],
    up: (folder, prefix) => ['sync', folder, `s3://${BUCKET}/${prefix}`],
    down: (prefix, folder) => ['sync', `s3://${BUCKET}/${prefix}`, folder],
    push: (file, key) => ['cp', file, `s3://${BUCKET}/${key}`],
    pull: (key, file) => ['cp', `s3://${BUCKET}/${key}`, file],
  }),
  rclone: (endpoint, home) => {
    writeFileSync(join(home, 'rclone.conf'), '');
    return {
      program: ['rclone'],
      env: {
        RCLONE_CONFIG: join(home, 'rclone.conf'),
        RCLONE_CONFIG_OURS_TYPE: 's3',
        RCLONE_CONFIG_OURS_PROVIDER: 'Other',
        RCLONE_CONFIG_OURS_ENDPOINT: endpoint,
        RCLONE_CONFIG_OURS_REGION: REGION,
        RCLONE_CONFIG_OURS_ACCESS_KEY_ID: CREDENTIALS.accessKeyId,
        RCLONE_CONFIG_OURS_SECRET_ACCESS_KEY: CREDENTIALS.secretAccessKey,
      },
      up: (folder, prefix) => ['sync', folder, `ours:${BUCKET}/${prefix}`],
      down: (prefix, folder) => ['sync', `ours:${BUCKET}/${prefix}`, folder],
    };
  },
};

/** The named sides that are installed, as `{ name, run(job, from, to, options) }`. */
export function openSides(names, endpoint) {
  return names.flatMap((name) => {
    const clean = cleanEnvironment();
    const side = SIDES[name](endpoint, clean.HOME);
    const env = { ...clean, ...side.env };
    const [program, ...args] = side.program;
    const { stdout, error } = spawnSync(program, [...args, '--version'], { env, encoding: 'utf8' });
    if (name !== 's3cli')
      console.log(`  ${error ? `${name} is not installed, so it is left out` : stdout.split('\n')[0]}`);
    const run = (job, from, to, options) =>
      timeCommand([...side.program, ...(side.always ?? []), ...side[job](from, to)], env, options);
    return error ? [] : [{ name, run }];
  });
}
