import { CliError } from '../cli-error.js';

export function configError(message: string, help: string, details?: Record<string, string>): CliError {
  return new CliError('InvalidConfig', message, { help, details, exitCode: 2 });
}
