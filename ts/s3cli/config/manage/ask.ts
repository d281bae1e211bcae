import { StringDecoder } from 'node:string_decoder';
import { decodeText } from '../../../text/index.js';
import { CliError, usageError } from '../../cli-error.js';
import type { Context } from '../../context.js';
import type { S3cliIo } from '../../io.js';

const MAX_INPUT = 65_536;
const [CTRL_C, CTRL_D, CTRL_U, ESCAPE] = ['\x03', '\x04', '\x15', '\x1b'];
/** What arrow keys and the like send. */
const KEY_SEQUENCE = new RegExp(`${ESCAPE}(?:\\[[0-9;]*[@-~]|O.)`, 'g');

export function hasTerminal({ stdin, stderr }: S3cliIo): boolean {
  return stdin.isTTY === true && stderr.isTTY === true;
}

/** Reads one line from the terminal. It echoes by itself, so a secret pasted with the answer before it stays hidden. */
export async function ask({ io, output }: Context, question: string, { hidden = false } = {}): Promise<string> {
  const stdin: S3cliIo['stdin'] & { setRawMode?(raw: boolean): unknown } = io.stdin;
  const decoder = new StringDecoder();
  const typed: string[] = [];
  const echo = (text: string): unknown => hidden || io.stderr.write(text);
  const erase = (count: number): unknown => echo('\b \b'.repeat(typed.splice(-count).length));
  const readLine = (): Promise<string> =>
    new Promise((resolve, reject) => {
      const finish = (settle: () => void): void => {
        stdin.off('data', onData).off('end', cancel).off('error', cancel).pause();
        io.signal?.removeEventListener('abort', cancel);
        settle();
      };
      const cancel = (): void =>
        finish(() => reject(new CliError('Cancelled', 'Cancelled; nothing was changed', { help: 'Run it again' })));
      const onData = (chunk: Buffer | string): void => {
        const text = decoder.write(Buffer.from(chunk)).replace(KEY_SEQUENCE, '');
        const [, line, ending, rest] = /^([^\r\n]*)(\r\n?|\n)?(.*)$/s.exec(text) ?? [];
        for (const character of line) {
          if (character === CTRL_C || (character === CTRL_D && typed.length === 0)) {
            cancel();
            return;
          }
          if (character === '\x7f' || character === '\b') erase(1);
          else if (character === CTRL_U) erase(typed.length);
          else if (!/\p{Cc}/u.test(character)) {
            typed.push(character);
            echo(character);
          }
        }
        if (ending) finish(() => resolve(typed.join('')));
        if (rest) stdin.unshift(Buffer.from(rest));
      };
      if (stdin.readableEnded || io.signal?.aborted) return cancel();
      io.signal?.addEventListener('abort', cancel);
      stdin.on('data', onData).on('end', cancel).on('error', cancel).resume();
    });
  stdin.setRawMode?.(true);
  try {
    return await output.prompt([], question, readLine);
  } finally {
    stdin.setRawMode?.(false);
    io.stderr.write('\n');
  }
}

/** One value from a prompt on a terminal, and otherwise from all of stdin without its last line ending. */
export async function readInput(context: Context, name: string, hidden: boolean): Promise<string> {
  const { stdin } = context.io;
  if (stdin.isTTY) return ask(context, `${name}${hidden ? ' (hidden)' : ''}:`, { hidden });
  const { addAbortSignal } = await import('node:stream');
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of context.io.signal ? addAbortSignal(context.io.signal, stdin) : stdin) {
    chunks.push(Buffer.from(chunk));
    length += chunk.length;
    if (length > MAX_INPUT) throw usageError('stdin holds more than 64 KiB', `Give it only the value of ${name}`);
  }
  const text = decodeText(Buffer.concat(chunks)).replace(/\r?\n$/, '');
  if (/[\r\n]/.test(text.trim())) throw usageError('stdin holds several lines', `Give it only the value of ${name}`);
  return text;
}
