import { CliError } from '../cli-error.js';

export type SecretKind = 'passphrase' | 'key file';

const SETTINGS: Record<SecretKind, string> = {
  passphrase: 'passphrase in the profile, or S3CLI_PASSPHRASE',
  'key file': 'key_file in the profile, or S3CLI_KEY_FILE',
};

export function missingKey(kind: SecretKind): CliError {
  return new CliError('EncryptionKeyMissing', `The file is encrypted with a ${kind}, and none is set`, {
    help: `Set ${SETTINGS[kind]}`,
    exitCode: 2,
  });
}

export function nothingToEncryptWith(): CliError {
  return new CliError('EncryptionKeyMissing', 'Encryption is on, and neither a key file nor a passphrase is set', {
    help: `Set ${SETTINGS['key file']}; or ${SETTINGS.passphrase}`,
    exitCode: 2,
  });
}

export function wrongKey(kind: SecretKind): CliError {
  return new CliError('WrongEncryptionKey', `The file was encrypted with another ${kind}`, {
    help: `Set the one that it was pushed with: ${SETTINGS[kind]}`,
  });
}

export function damaged(cause: string): CliError {
  return new CliError('EncryptedFileDamaged', 'The encrypted file is damaged or was altered', {
    details: { Cause: cause },
    help: 'Try again in case it was harmed on the way; otherwise restore it from another copy',
  });
}

export function unsupportedFormat(cause: string): CliError {
  return new CliError('UnsupportedEncryption', 'This version of s3cli cannot decrypt the file', {
    details: { Cause: cause },
    help: 'Update tstest-kit',
  });
}
