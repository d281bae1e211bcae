import type { IStorageDescriptor } from '../../server/index.js';

export interface Connection {
  descriptor: Pick<IStorageDescriptor, 'url' | 'region' | 'accessKey'>;
  /** Undefined in memory. */
  directory?: string;
  authEnabled: boolean;
  keysFile?: string;
  certificateFile?: string;
}

/** Lines that tell a person how to reach the server. They never hold the secret: a container's output is its log. */
export function howToConnect({ descriptor, directory, authEnabled, keysFile, certificateFile }: Connection): string[] {
  const { url, region, accessKey } = descriptor;
  const source = keysFile ? `kept with its secret in ${keysFile}` : 'from your settings';
  const variables = {
    AWS_SHARED_CREDENTIALS_FILE: keysFile,
    AWS_ACCESS_KEY_ID: authEnabled && !keysFile ? accessKey : undefined,
    AWS_SECRET_ACCESS_KEY: authEnabled && !keysFile ? 'YOUR_SECRET' : undefined,
    AWS_CA_BUNDLE: certificateFile,
  };
  return [
    '',
    `  Endpoint  ${url}`,
    `  Region    ${region}`,
    `  Data      ${directory ?? 'in memory, and lost when the server stops'}`,
    `  Key       ${authEnabled ? `${accessKey}, ${source}` : 'none: authentication is off'}`,
    '',
    'To connect:',
    ...Object.entries(variables).flatMap(([name, value]) => (value ? [`  ${assignment(name, value)}`] : [])),
    `  aws --endpoint-url ${quote(url)} --region ${quote(region)}${authEnabled ? '' : ' --no-sign-request'} s3 ls`,
    '',
  ];
}

function assignment(name: string, value: string): string {
  if (process.platform === 'win32') return `$env:${name} = '${value.replaceAll("'", "''")}'`;
  return `export ${name}=${quote(value)}`;
}

function quote(word: string): string {
  return /^[\w./:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
