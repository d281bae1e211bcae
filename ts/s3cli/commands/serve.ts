import { type Command, InvalidArgumentError, Option } from 'commander';
import { usageError } from '../cli-error.js';
import type { Context } from '../context.js';

interface Flags {
  config?: string;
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
const CLIENT_FLAGS = { path: '--dir', endpoint: '--address and --port', provider: '--dir or --memory' };

const EXAMPLES = `
--bucket creates a bucket and may be repeated. With --region, requests must be signed for that region.
--json logs as JSON, and --verbose logs each request.

A flag wins over a variable, and that over the file. Each setting has a variable: server.port is S3CLI_SERVE_PORT,
and logging.accessLog.path is S3CLI_SERVE_LOGGING_ACCESS_LOG_PATH. Without S3CLI_SERVE_ACCESS_KEY and
S3CLI_SERVE_SECRET_KEY, or keys in the file, a pair is generated and kept.

Examples:
  s3cli serve --dir ./data --bucket photos
  s3cli serve --memory --port 0
  s3cli serve --config server.yaml`;

export function serve(program: Command, context: Context): void {
  const buckets: string[] = [];
  program.on('option:bucket', (name: string) => buckets.push(name));
  program
    .command('serve')
    .description('Run an S3 server until Ctrl+C or SIGTERM')
    .option('-c, --config <file>', 'a JSON, YAML or TOML file of settings')
    .option('-p, --port <number>', 'the port; 0 picks a free one (default: 3000)', parsePort)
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
      for (const [name, instead] of Object.entries(CLIENT_FLAGS)) {
        if (shared[name] !== undefined) throw usageError(`"s3cli serve" has no --${name}`, `Use ${instead}`);
      }
      const { runServer } = await import('../serve/index.js');
      await runServer(context, {
        file: flags.config,
        keysFile: flags.keysFile,
        overrides: {
          server: {
            port: flags.port,
            address: flags.address,
            region: shared.region,
            ssl: flags.tls ? { enabled: true } : undefined,
          },
          storage: { inMemory: flags.memory, directory: flags.dir },
          auth: { enabled: flags.auth ? undefined : false, allowInsecure: flags.allowInsecure },
          logging: { format: shared.json && 'json', level: shared.verbose && 'debug' },
          buckets: buckets.length ? buckets : undefined,
        },
      });
    });
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 0 to 65535.');
}
