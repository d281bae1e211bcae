import { bashScript } from './bash-script.js';
import { fishScript } from './fish-script.js';
import type { Level } from './levels-of.js';
import { powershellScript } from './powershell-script.js';
import { zshScript } from './zsh-script.js';

export { levelsOf } from './levels-of.js';

/** Each script follows the typed words down to a level, passing over flags' values, and offers what that level has. */
export const SCRIPTS = {
  bash: bashScript,
  zsh: zshScript,
  fish: fishScript,
  powershell: powershellScript,
} satisfies Record<string, (levels: Level[]) => string>;
