import { join } from 'node:path';
import { dataHome } from './data-home.js';
import { ACTION_NAMES, ACTIONS, type FileManager } from './file-manager.js';
import { shellScript } from './shell-script.js';

/**
 * GNOME Files drops the `%f` from a name in the arguments, which would then name another file. Its list of URIs is
 * exact, and splits safely because a URI holds no white space.
 */
const FROM_URIS = `set -f
# shellcheck disable=SC2086
[ -z "$NAUTILUS_SCRIPT_SELECTED_URIS" ] || set -- $NAUTILUS_SCRIPT_SELECTED_URIS
`;

export const gnome: FileManager = {
  title: 'GNOME Files',
  platform: 'linux',
  tried:
    'In GNOME Files 43.2 on Debian 12 (virtual X11 display): both scripts, started by keyboard shortcut, on files with awkward names. Not with folders, Wayland or real notifications.',
  afterInstall: 'Right-click a file and choose Scripts, then s3cli',
  folder: (io) => join(dataHome(io), 'nautilus', 'scripts'),
  files: (command) =>
    ACTION_NAMES.map((action) => ({
      path: `s3cli/${ACTIONS[action]}`,
      content: shellScript(command(action), FROM_URIS),
      executable: true,
    })),
};
