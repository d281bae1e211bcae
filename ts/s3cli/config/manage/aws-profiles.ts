import type { IniSections } from './parse-ini.js';

/** Each profile in AWS's files, as the variables that would mean the same. A later file wins. */
export function awsProfiles(files: IniSections[]): Map<string, Record<string, string | undefined>> {
  const merged: IniSections = new Map();
  const services: IniSections = new Map();
  for (const [header, entries] of files.flatMap((file) => [...file])) {
    const [, kind = 'profile', written] = /^(?:(profile|services|sso-session) )?(.*)$/is.exec(header) ?? [];
    const name = written.replace(/^(["'])(.*)\1$/, '$2').replace(/^default$/i, 'default');
    if (kind.toLowerCase() === 'services') services.set(name, entries);
    if (kind.toLowerCase() !== 'profile') continue;
    const earlier = [...(merged.get(name) ?? [])];
    // A pair and its token come from one file.
    const kept = entries.has('aws_access_key_id') ? earlier.filter(([key]) => !/^aws_(access|se)/.test(key)) : earlier;
    merged.set(name, new Map([...kept, ...entries]));
  }
  return new Map(
    [...merged].map(([name, entries]) => {
      // With a role, the keys are only the means to another identity.
      const key = (setting: string): string | undefined => (entries.has('role_arn') ? undefined : entries.get(setting));
      const variables = {
        AWS_ACCESS_KEY_ID: key('aws_access_key_id'),
        AWS_SECRET_ACCESS_KEY: key('aws_secret_access_key'),
        AWS_SESSION_TOKEN: key('aws_session_token') ?? key('aws_security_token'),
        AWS_REGION: entries.get('region'),
        AWS_ENDPOINT_URL:
          services.get(entries.get('services') ?? '')?.get('s3.endpoint_url') ??
          entries.get('s3.endpoint_url') ??
          entries.get('endpoint_url'),
      };
      return [name, variables];
    }),
  );
}
