const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const { log } = console;
const stdoutOwner = globalThis.process;

type Write = (chunk: string | Uint8Array, ...rest: unknown[]) => boolean;

/**
 * Keeps stdout for TAP: whatever else is written to it from now on becomes comment lines, so that a test which logs
 * `not ok` or leaves a line unfinished cannot change a verdict. Returns the function that prints TAP.
 */
export function claimStdout(): (lines: string[]) => void {
  const stdout = stdoutOwner?.stdout;
  if (!stdout) return (lines) => log(lines.join('\n'));

  // Otherwise the last lines are lost when the process exits before a slow reader has taken them.
  (stdout as { _handle?: { setBlocking?(blocking: boolean): void } })._handle?.setBlocking?.(true);
  stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  const write = stdout.write.bind(stdout) as Write;
  let lastByte = LINE_FEED;

  const writeAsComment: Write = (chunk, ...rest) => {
    const encoding = typeof rest[0] === 'string' ? (rest[0] as BufferEncoding) : undefined;
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk, encoding) : Buffer.from(chunk);
    if (bytes.length === 0) return write(chunk, ...rest);
    // TAP 14 takes a lone carriage return for the end of a line too.
    const startsLine = lastByte === LINE_FEED || (lastByte === CARRIAGE_RETURN && bytes[0] !== LINE_FEED);
    // Latin-1 maps bytes to characters one to one, so binary output passes unchanged.
    const text = (startsLine ? '# ' : '') + bytes.toString('latin1').replace(/(?:\n|\r(?!\n))(?!$)/g, '$&# ');
    lastByte = bytes[bytes.length - 1];
    return write(
      text,
      'latin1',
      rest.find((argument) => typeof argument === 'function'),
    );
  };
  stdout.write = writeAsComment;

  return (lines) => {
    write(`${lastByte === LINE_FEED ? '' : '\n'}${lines.join('\n')}\n`);
    lastByte = LINE_FEED;
  };
}
