import { CliError, codeOf } from '../cli-error.js';
import { configError } from '../config/index.js';

/** What is left of an error after it has come from another process. */
export interface Failure {
  code?: string;
  message: string;
  problem?: string;
  help?: string;
}

const WRONG_USAGE = ['InvalidConfig', 'InvalidToken', 'NoCluster', 'CephMissing'];

export function failureOf(error: unknown): Failure {
  const { message = String(error), problem, help } = error as Partial<Failure>;
  return { code: codeOf(error), message, problem, help };
}

export function toCliError({ code = 'ClusterFailed', message, problem, help }: Failure): CliError {
  if (problem && help) return new CliError(code, problem, { help, exitCode: WRONG_USAGE.includes(code) ? 2 : 1 });
  const text = message.replace(/^Cannot start the S3 server: |\.$/g, '');
  if (code === 'InvalidConfig' || code === 'InvalidBucketName') {
    return configError(text, 'Correct it and try again; "s3cli cluster --help" says where settings come from');
  }
  return new CliError('ClusterFailed', text, { help: "Check the node's folder, its permissions and the free space" });
}

/** Gives a command's failures the form that users see. */
export function explained<Args extends unknown[]>(
  work: (...args: Args) => Promise<void>,
): (...args: Args) => Promise<void> {
  return (...args) =>
    work(...args).catch((error: unknown) => {
      throw error instanceof CliError ? error : toCliError(failureOf(error));
    });
}
