/** What an S3 client needs to reach the server. */
export interface IStorageDescriptor {
  /** The host alone, without scheme or port. */
  endpoint: string;
  port: number;
  useSsl: boolean;
  accessKey: string;
  accessSecret: string;
  region: string;
  /** Scheme, host and port: the `endpoint` of the AWS SDK. */
  url: string;
  /** The certificate that a client must trust, in PEM, if the server made its own. */
  ca?: string;
  /** The file that holds `ca`, if the server keeps its data on disk. */
  caFile?: string;
}

export type Description = Omit<IStorageDescriptor, 'url'>;

export const urlOf = ({ useSsl, endpoint, port }: Description): string =>
  `http${useSsl ? 's' : ''}://${endpoint}:${port}`;
