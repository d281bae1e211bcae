import { join } from 'node:path';
import { dataHome } from './data-home.js';
import { ACTION_NAMES, ACTIONS, type Action, type FileManager, MARK } from './file-manager.js';

export const dolphin: FileManager = {
  title: 'KDE Dolphin',
  platform: 'linux',
  tried:
    'In Dolphin 22.12 on Debian 12 (virtual X11 display): both entries, clicked, on files with awkward names. Not with folders, Plasma 6, Wayland or real notifications.',
  afterInstall: 'Right-click a file and choose s3cli, which may be under Actions',
  folder: (io) => join(dataHome(io), 'kio', 'servicemenus'),
  // KDE runs a service menu in the user's own folder only if it is executable.
  files: (command) => [{ path: 's3cli.desktop', content: serviceMenu(command), executable: true }],
};

function serviceMenu(command: (action: Action) => string[]): string {
  const actions = ACTION_NAMES.map(
    (action) => `
[Desktop Action ${action}]
Name=${ACTIONS[action]}
Icon=document-send
Exec=${command(action).map(execWord).join(' ')} %F
`,
  );
  return `# ${MARK}
[Desktop Entry]
Type=Service
Name=s3cli
MimeType=application/octet-stream;inode/directory;
Actions=${ACTION_NAMES.join(';')};
X-KDE-ServiceTypes=KonqPopupMenu/Plugin
X-KDE-Submenu=s3cli
X-KDE-Protocols=file
${actions.join('')}`;
}

/** The Desktop Entry specification escapes three times: within the quotes, as a string value, and field codes. */
function execWord(word: string): string {
  return `"${word.replace(/["`$\\]/g, '\\$&')}"`.replaceAll('\\', '\\\\').replaceAll('%', '%%');
}
