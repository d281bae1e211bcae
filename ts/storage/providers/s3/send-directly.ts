import { randomUUID } from 'node:crypto';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  PutObjectCommand,
  type S3Client,
} from '@aws-sdk/client-s3';
import { buildRequest, isPlainInput, type ObjectInput, patternOf, type RequestPattern } from './build-request.js';
import { reportAttempt } from './observe-requests.js';
import { plainOutput, type WireAnswer } from './plain-output.js';
import type { S3Settings } from './s3-settings.js';
import type { WireRequest } from './sign-request.js';

const OPERATIONS = new Map<unknown, string>([
  [PutObjectCommand, 'PutObject'],
  [GetObjectCommand, 'GetObject'],
  [HeadObjectCommand, 'HeadObject'],
  [DeleteObjectCommand, 'DeleteObject'],
]);

/** An answer whose clock is further than this from the SDK's idea of it goes to the SDK, which then corrects that idea. */
const CLOCK_DRIFT_MS = 60_000;

type Command = PutObjectCommand;
type Options = { abortSignal?: AbortSignal } | undefined;
type Attempt = Promise<{ response: WireAnswer }>;

interface Route {
  pattern: RequestPattern;
  /** Refills the SDK's allowance of retries, as each of its own successes does. */
  recordSuccess(): void;
}

/**
 * The SDK's middleware costs several times what a small request does. So once it has sent a put, get, head or delete, the
 * first attempt of the next ones is built after that pattern and given straight to the SDK's HTTP handler. Any outcome but
 * a plain success is played back to the SDK as its own first attempt: errors, retries and redirects remain its work.
 */
export function sendDirectly(client: S3Client, { endpoint }: S3Settings, isAllowed = (): boolean => true): void {
  const { config } = client;
  const sdkSend = client.send.bind(client) as (command: Command, options: Options) => Promise<unknown>;
  const routes = new Map<string, Route>();

  async function learn(operation: string, sent: WireRequest, input: ObjectInput): Promise<void> {
    const strategy = await config.retryStrategy();
    // The adaptive mode paces first attempts too.
    if (!('recordSuccess' in strategy) || Reflect.get(strategy, 'mode') !== 'standard') return;
    const pattern = patternOf(sent, input, await config.credentials());
    const token = await strategy.acquireInitialRetryToken('');
    if (pattern)
      routes.set(`${operation} ${input.Bucket}`, { pattern, recordSuccess: () => strategy.recordSuccess(token) });
  }

  async function send(operation: string, route: Route, command: Command, options: Options): Promise<unknown> {
    const input = command.input as ObjectInput;
    const credentials = await config.credentials();
    const offset = config.systemClockOffset;
    const stamp = new Date(Date.now() + offset).toISOString().replace(/[-:]|\.\d+/g, '');
    const request = buildRequest(route.pattern, input, { credentials, stamp, invocationId: randomUUID() });
    const handle = (): Attempt => config.requestHandler.handle(request as never, options) as Attempt;
    const attempt = reportAttempt({ operation, endpoint, input, request }, handle);
    const answer = (await attempt.catch(() => undefined))?.response;
    // A download may break before its reader is there, who will still learn of it.
    answer?.body.on('error', () => {});
    const hasDrifted = Math.abs(Date.parse(answer?.headers.date ?? '') - Date.now() - offset) > CLOCK_DRIFT_MS;
    const output = answer && !hasDrifted && plainOutput(request.method, answer);
    if (!output) return playBack(command, options, attempt, offset);
    route.recordSuccess();
    // The connection is free for the next request only once the empty body has been read.
    if (!output.Body && !answer.body.destroyed) await new Promise((done) => answer.body.once('close', done).resume());
    return output;
  }

  async function playBack(command: Command, options: Options, attempt: Attempt, offset: number): Promise<unknown> {
    let isPlayed = false;
    const play = (next: (args: unknown) => Attempt) => async (args: unknown) => {
      if (isPlayed) return next(args);
      isPlayed = true;
      const { response } = await attempt;
      // Refused by a clock that another answer has corrected since. The SDK would take it for a refusal of the new time.
      const isStale = response.statusCode === 403 && Math.abs(config.systemClockOffset - offset) > CLOCK_DRIFT_MS;
      if (!isStale) return { response };
      response.body.resume();
      return next(args);
    };
    const place = { name: 'playBack', relation: 'before', toMiddleware: 'reportRequests' } as const;
    command.middlewareStack.addRelativeTo(play as never, place);
    try {
      return await sdkSend(command, options ?? {});
    } finally {
      command.middlewareStack.remove('playBack');
      if (!isPlayed) attempt.then(({ response }) => response.body.destroy()).catch(() => {});
    }
  }

  const names = new Set(OPERATIONS.values());
  client.middlewareStack.add(
    (next, context) => {
      const operation = String(context.commandName).replace(/Command$/, '');
      if (!names.has(operation)) return next;
      return async (args) => {
        const result = await next(args);
        const request = args.request as WireRequest;
        const isNews =
          routes.get(`${operation} ${(args.input as ObjectInput).Bucket}`)?.pattern.hostname !== request.hostname;
        if (isNews && isAllowed() && (result.response as WireAnswer).statusCode < 300 && isPlainInput(args.input)) {
          (result.response as WireAnswer).body.on('error', () => {});
          await learn(operation, request, args.input).catch(() => {});
        }
        return result;
      };
    },
    { step: 'deserialize', priority: 'low', name: 'learnPatterns' },
  );

  client.send = ((command: Command, options: Options) => {
    const operation = OPERATIONS.get(command.constructor) ?? '';
    const route = routes.get(`${operation} ${command.input.Bucket}`);
    const isDirect = route && isAllowed() && isPlain(command);
    return isDirect && !options?.abortSignal?.aborted
      ? send(operation, route, command, options)
      : sdkSend(command, options);
  }) as S3Client['send'];
}

/** A command's own middleware would be skipped, which suits only the kind that watches for failures. */
function isPlain({ input, middlewareStack }: Command): boolean {
  return isPlainInput(input) && middlewareStack.identify().every((entry) => entry.startsWith('watchAnswers '));
}
