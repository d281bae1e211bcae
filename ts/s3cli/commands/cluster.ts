import { Argument, type Command } from 'commander';
import { usageError } from '../cli-error.js';
import type { StartFlags } from '../cluster/index.js';
import { yesOption } from '../confirm.js';
import type { Context } from '../context.js';
import { parsePort } from './serve.js';

/** Flags of other commands, which say where a client finds its store. */
const CLIENT_FLAGS = ['path', 'endpoint', 'provider', 'profile', 'prefix'];

const EXAMPLES = `
A cluster runs on Ceph, which must be installed. A node remembers its settings in its folder, so only the first start
needs them. --config takes the file of "s3cli serve", and S3CLI_SERVE_* variables count too.

Examples:
  s3cli cluster up --bucket photos
  s3cli cluster status
  s3cli cluster down
  s3cli cluster up --nodes 4 --address 10.0.0.1 --drive /mnt/a --drive /mnt/b
  s3cli cluster token --expires 2h
  s3cli cluster join - --address 10.0.0.2 --drive /mnt/a --drive /mnt/b < token.txt`;

const work = (): Promise<typeof import('../cluster/index.js')> => import('../cluster/index.js');

export function cluster(program: Command, context: Context): void {
  const buckets = new Set<string>();
  program.on('option:bucket', (name: string) => buckets.add(name));
  const parent = program
    .command('cluster')
    .description('Run an erasure-coded S3 cluster on several drives or machines')
    .addHelpText('after', EXAMPLES)
    .hook('preAction', () => {
      const given = CLIENT_FLAGS.find((name) => program.opts()[name] !== undefined);
      if (given) throw usageError(`"s3cli cluster" has no --${given}`, 'Name the node with --dir or --config');
    });
  const define = (name: string, description: string): Command =>
    parent
      .command(name)
      .description(description)
      .option('-c, --config <file>', 'a JSON, YAML or TOML file of settings')
      .option('-d, --dir <folder>', "the node's folder (default: .nogit/cluster)")
      .addHelpText('after', EXAMPLES);
  const defineStart = (name: string, description: string): Command =>
    define(name, description)
      .option(
        '--drive <folder>',
        'a folder that gets a backing file; may be repeated',
        (path, before: string[] = []) => [...before, path],
      )
      .option('--drive-size <size>', 'of each new backing file, as in 500GiB (default: most of the free space)')
      .option('--node-id <name>', "this node's name")
      .option('--address <ip>', 'where clients and other nodes reach this one (default: 127.0.0.1)')
      .option('-p, --port <number>', 'the port for S3; 0 picks a free one (default: 3000)', parsePort)
      .option('--monitor-port <number>', 'the port for other nodes (default: 3300)', parsePort)
      .option('--bucket <name>', 'a bucket to create; may be repeated')
      .option('--tls', 'serve HTTPS, with a self-signed certificate unless one is configured')
      .option('--foreground', 'stay until Ctrl+C or SIGTERM, and then stop the node');
  const start = async (flags: StartFlags): Promise<void> =>
    (await work()).startNode(context, { ...flags, buckets: buckets.size > 0 ? [...buckets] : undefined });

  defineStart('up', 'Start the first node of a cluster, or start any node again')
    .option('--erasure <k+m>', 'data and parity shards (default: 4+2)')
    .option('--nodes <number>', 'how many nodes to wait for before taking data (default: 1)')
    .action(start);
  defineStart('join', 'Add this machine to a running cluster')
    .addArgument(new Argument('[token]', 'from "s3cli cluster token"; - reads it from stdin'))
    .option(
      '--seed <host:port>',
      "a member's monitor, beside those in the token; may be repeated",
      (seed, before: string[] = []) => [...before, seed],
    )
    .action((token: string | undefined, flags: StartFlags) => start({ ...flags, token, mustJoin: true }));
  define('token', 'Print a secret with which other nodes can join')
    .option('--expires <duration>', 'how long it works, up to 7d', '1h')
    .action(async (flags) => (await work()).printToken(context, flags));
  define('status', 'Show nodes, drives, capacity and healing; exit with 1 if data is unavailable').action(
    async (flags) => (await work()).showStatus(context, flags),
  );
  define('scrub', 'Read and check every shard now, and repair the damaged ones').action(async (flags) =>
    (await work()).scrubCluster(context, flags),
  );
  define('forget', 'Take a dead drive or node out of the cluster, once its shards have been rebuilt')
    .argument('<drive-or-node>', "a drive's number, or a node's name")
    .addOption(yesOption())
    .action(async (what: string, flags) => (await work()).forgetMember(context, what, flags));
  define('down', 'Stop this node, and keep its data').action(async (flags) =>
    (await work()).stopCluster(context, flags),
  );
  define('destroy', 'Stop this node, and delete its data')
    .addOption(yesOption())
    .action(async (flags) => (await work()).destroyCluster(context, flags));
}
