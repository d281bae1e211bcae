import type { ChildProcess } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { ClusterError } from '../cluster-error.js';
import { lastLines } from './last-lines.js';
import { type Launcher, pathOf } from './programs.js';
import { clearTimeout, setTimeout } from './time.js';

/**
 * The `ceph` command is a Python program that takes half a second of processor time to start. This keeps one session
 * open through the same binding, and passes commands to it as lines of JSON.
 */
const RELAY = `
import base64, json, os, sys, threading, rados
login = json.loads(sys.stdin.readline())
cluster = rados.Rados(name=login['name'], conf=login['conf'])
try:
    cluster.connect()
except rados.Error as error:
    os._exit(abs(error.errno or 1))
turn = threading.Lock()
def answer(request):
    code, output, text = cluster.mon_command(json.dumps(request['command']), base64.b64decode(request['input']))
    with turn:
        print(json.dumps([request['id'], code, base64.b64encode(output).decode(), text]), flush=True)
for line in sys.stdin:
    threading.Thread(target=answer, args=(json.loads(line),), daemon=True).start()
os._exit(0)
`;

const [EPERM, ENOENT, EACCES, ETIMEDOUT] = [1, 2, 13, 110];
const PATIENCE = 20_000;

export interface Login {
  name: string;
  key: string;
  /** `HOST:PORT` of each. */
  monitors: string[];
}

export interface CommandOptions {
  input?: string | Buffer;
  timeout?: number;
}

/** The monitors do not know the key. */
export class LoginRefused extends ClusterError {}

export const monitorList = (monitors: string[]): string => monitors.map((address) => `[v2:${address}]`).join(',');

/** Sends commands to the monitors. It connects on use, and again after a failure. */
export class CephClient {
  readonly #waiting = new Map<number, (answer: Buffer | Error) => void>();
  #relay?: ChildProcess;
  #nextId = 0;

  constructor(
    private readonly launcher: Launcher,
    private readonly login: () => Login,
  ) {}

  /** Rejects with `ClusterUnreachable` if no answer comes, in which case the command may still take effect. */
  send(prefix: string, args: object = {}, { input = '', timeout = PATIENCE }: CommandOptions = {}): Promise<Buffer> {
    return new Promise((done, fail) => {
      this.#relay ??= this.#connect();
      const id = this.#nextId++;
      const timer = setTimeout(() => this.#waiting.get(id)?.(unreachable()), timeout);
      this.#waiting.set(id, (answer) => {
        clearTimeout(timer);
        this.#waiting.delete(id);
        if (answer instanceof Error) fail(answer);
        else done(answer);
      });
      const request = { id, command: { prefix, ...args }, input: Buffer.from(input).toString('base64') };
      this.#relay.stdin?.write(`${JSON.stringify(request)}\n`);
    });
  }

  async ask<Answer>(prefix: string, args: object = {}, options?: CommandOptions): Promise<Answer> {
    return JSON.parse(String(await this.send(prefix, { ...args, format: 'json' }, options))) as Answer;
  }

  close(): void {
    this.#relay?.kill('SIGKILL');
  }

  #connect(): ChildProcess {
    const { name, key, monitors } = this.login();
    const relay = this.launcher.spawn([...pythonOfCeph(), '-c', RELAY], ['pipe', 'pipe', 'pipe']);
    const conf = {
      key,
      keyring: '/dev/null',
      mon_host: monitorList(monitors),
      ms_mon_client_mode: 'secure',
      ms_client_mode: 'secure',
      mon_client_hunt_interval: '1',
      mon_client_hunt_interval_max_multiple: '2',
      mon_client_ping_interval: '2',
      mon_client_ping_timeout: '10',
      client_mount_timeout: '10',
      rados_mon_op_timeout: String(PATIENCE / 1000),
    };
    relay.stdin?.write(`${JSON.stringify({ name, conf })}\n`);
    let errors = '';
    relay.stderr?.on('data', (text) => (errors = (errors + text).slice(-2000)));
    createInterface(relay.stdout as NodeJS.ReadableStream).on('line', (line) => {
      // A relay that is killed may leave half a line.
      if (!line.endsWith('"]')) return;
      const [id, code, output, text] = JSON.parse(line) as [number, number, string, string];
      this.#waiting.get(id)?.(code === 0 ? Buffer.from(output, 'base64') : refusal(-code, text));
    });
    const end = (code: unknown): void => {
      this.#relay = undefined;
      for (const settle of this.#waiting.values()) settle(whyEnded(code, errors));
    };
    return relay.once('close', end).on('error', end);
  }
}

/** The interpreter that Ceph's binding was installed for, which need not be the first `python3` on the PATH. */
function pythonOfCeph(): string[] {
  const line = /^#!(.*python.*)/.exec(readFileSync(pathOf('ceph') ?? 'ceph', 'latin1'));
  return line ? line[1].trim().split(/\s+/) : ['python3'];
}

function whyEnded(code: unknown, errors: string): ClusterError {
  if (errors.includes('Traceback')) {
    return new ClusterError(
      'CephMissing',
      `Ceph's Python binding failed: ${lastLines(errors)}`,
      'Reinstall python3-rados',
    );
  }
  if (code !== EPERM && code !== EACCES) return unreachable();
  const help = 'If the cluster has forgotten this node, destroy it and join again';
  return new LoginRefused('ClusterFailed', "The monitors do not accept this node's key", help);
}

function refusal(errno: number, text: string): ClusterError {
  if (errno === ETIMEDOUT) return unreachable();
  const reason = text.trim() || (errno === ENOENT ? 'not found' : `error ${errno}`);
  return new ClusterError('ClusterFailed', `Ceph refused a command: ${reason}`, '"s3cli cluster status" may say why');
}

function unreachable(): ClusterError {
  const help = 'Start the other nodes, or mend the network between them';
  return new ClusterError('ClusterUnreachable', 'No majority of the monitors answers', help);
}
