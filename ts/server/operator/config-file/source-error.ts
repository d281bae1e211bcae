/** A fault in a config file or a variable. `problem` must not quote a value, which may be a secret. */
export function sourceError(source: string, problem: string, line?: number): Error {
  const message = `${source}${line === undefined ? '' : `, line ${line}`}: ${problem.replace(/\.$/, '')}.`;
  return Object.assign(new Error(message), { code: 'InvalidConfig' });
}
