import { join } from 'node:path';
import { usageError } from '../cli-error.js';
import { ACTION_NAMES, ACTIONS, type Action, type FileManager, MARK } from './file-manager.js';

/** Files and folders, but not drives: the `\` that ends `C:\` would escape the quote after it. */
const VERBS = ['*', 'Directory'].flatMap((kind) =>
  ACTION_NAMES.map((action) => ({
    action,
    key: `HKEY_CURRENT_USER\\Software\\Classes\\${kind}\\shell\\s3cli.${action}`,
  })),
);

export const explorer: FileManager = {
  title: 'Windows Explorer',
  platform: 'win32',
  tried: 'Never on Windows. Only the text of the .reg files was checked, on Linux.',
  afterInstall: 'Open s3cli-add.reg to add the entries; Windows 11 lists them under "Show more options"',
  afterRemove: 'Entries that were added to the registry stay until s3cli-remove.reg is opened',
  folder: ({ home }) => join(home, '.s3cli', 'menus'),
  files: (command) => [
    { path: 's3cli-add.reg', content: registryFile(VERBS.flatMap(({ key, action }) => verb(key, action, command))) },
    { path: 's3cli-remove.reg', content: registryFile(VERBS.map(({ key }) => `[-${key}]`)), outlivesRemoval: true },
  ],
};

/** Node is started directly. Through cmd.exe or PowerShell, `&`, `%` and `$` in a name would be code. */
function verb(key: string, action: Action, command: (action: Action) => string[]): string[] {
  const line = `${command(action).map(commandWord).join(' ')} "%1"`;
  return [
    `[${key}]`,
    `@="${ACTIONS[action]} (s3cli)"`,
    '',
    `[${key}\\command]`,
    `@="${line.replace(/["\\]/g, '\\$&')}"`,
    '',
  ];
}

function commandWord(word: string): string {
  if (/["%]/.test(word)) {
    throw usageError('An Explorer entry cannot hold " or %', 'Use a path or a name without them', { Text: word });
  }
  return `"${word.replace(/\\+$/, '$&$&')}"`;
}

function registryFile(lines: string[]): Buffer {
  const all = ['\ufeffWindows Registry Editor Version 5.00', '', `; ${MARK}`, '', ...lines, ''];
  return Buffer.from(all.join('\r\n'), 'utf16le');
}
