import { join } from 'node:path';
import { dataHome } from './data-home.js';
import { ACTION_NAMES, ACTIONS, type FileManager } from './file-manager.js';
import { shellScript } from './shell-script.js';

export const gnome: FileManager = {
  title: 'GNOME Files',
  platform: 'linux',
  tried: 'Never in GNOME Files. The scripts were run from a shell on Linux.',
  afterInstall: 'Right-click a file and choose Scripts, then s3cli',
  folder: (io) => join(dataHome(io), 'nautilus', 'scripts'),
  files: (command) =>
    ACTION_NAMES.map((action) => ({
      path: `s3cli/${ACTIONS[action]}`,
      content: shellScript(command(action)),
      executable: true,
    })),
};
