import { type Command, InvalidArgumentError, Option } from 'commander';
import { usageError } from '../cli-error.js';
import type { Context } from '../context.js';
import { typedPath } from '../typed-path.js';

interface Flags {
  port?: number;
  address?: string;
  dir?: string;
  memory?: boolean;
  tls?: boolean;
  auth: boolean;
  allowInsecure?: boolean;
  keysFile?: string;
}

/** Flags of every other command, which say where a client finds its store. */
const CLIENT_FLAGS: [option: string, flag: string, instead: string][] = [
  ['path', '--path', '--dir'],
  ['endpoint', '--endpoint', '--address and --port'],
  ['provider', '--provider', '--dir or --memory'],
  ['profile', '--profile', '--config, or -p after serve for the port'],
  ['prefix', '--prefix', '--bucket'],
  ['verifySsl', '--no-verify-ssl', '--tls to serve HTTPS'],
];

const EXAMPLES = `
--json logs as JSON, and --verbose logs each request.

A flag wins over a variable, and that over the file. Each setting has a variable: server.port is S3CLI_SERVE_PORT,
and logging.accessLog.path is S3CLI_SERVE_LOGGING_ACCESS_LOG_PATH. Without S3CLI_SERVE_ACCESS_KEY and
S3CLI_SERVE_SECRET_KEY, or keys in the file, a pair is generated and kept.

Examples:
  s3cli serve --dir ./data --bucket photos
  s3cli serve --memory --port 0
  s3cli serve --config server.yaml`;

export function serve(program: Command, context: Context): void {
  const buckets = new Set<string>();
  program.on('option:bucket', (name: string) => buckets.add(name));
  program
    .command('serve')
    .description('Run an S3 server until Ctrl+C or SIGTERM')
    .option('-c, --config <file>', 'a JSON, YAML or TOML file of settings')
    .option('-p, --port <number>', 'the port; 0 picks a free one (default: 3000)', parsePort)
    .option('--bucket <name>', 'a bucket to create; may be repeated')
    .option('--region <name>', 'the region that requests must be signed for')
    .option('--address <address>', 'where to listen (default: 127.0.0.1)')
    .option('-d, --dir <folder>', 'where data is kept (default: .nogit/bucketsDir)')
    .addOption(new Option('--memory', 'keep data in memory only').conflicts('dir'))
    .option('--tls', 'serve HTTPS, with a self-signed certificate unless one is configured')
    .option('--keys-file <file>', 'where generated keys are kept (default: ~/.s3cli/server-keys)')
    .option('--no-auth', 'accept every request, signed or not')
    .option('--allow-insecure', 'listen beyond loopback even without authentication')
    .addHelpText('after', EXAMPLES)
    .action(async (flags: Flags) => {
      const shared = program.opts();
      for (const [option, flag, instead] of CLIENT_FLAGS) {
        if (shared[option] !== undefined) throw usageError(`"s3cli serve" has no ${flag}`, `Use ${instead}`);
      }
      const { format, json } = context.output;
      if (!json && format !== 'text') throw usageError(`"s3cli serve" cannot log as ${format}`, 'Use --json');
      const { runServer } = await import('../serve/index.js');
      await runServer(context, {
        file: shared.config,
        keysFile: flags.keysFile,
        overrides: {
          server: {
            port: flags.port,
            address: flags.address,
            region: shared.region,
            ssl: flags.tls ? { enabled: true } : undefined,
          },
          storage: { inMemory: flags.memory, directory: flags.dir && typedPath(flags.dir, context.io.home) },
          auth: { enabled: flags.auth ? undefined : false, allowInsecure: flags.allowInsecure },
          logging: { format: json ? 'json' : undefined, level: shared.verbose && 'debug' },
          buckets: buckets.size > 0 ? [...buckets] : undefined,
        },
      });
    });
}

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 0 to 65535.');
}
