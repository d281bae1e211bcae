import type { Command } from 'commander';
import type { Context } from '../context.js';
import { bucket } from './bucket.js';
import { cat } from './cat.js';
import { cluster } from './cluster.js';
import { completions } from './completions.js';
import { config } from './config.js';
import { copy } from './copy.js';
import { info } from './info.js';
import { login } from './login.js';
import { ls } from './ls.js';
import { menu } from './menu.js';
import { move } from './move.js';
import { pull } from './pull.js';
import { push } from './push.js';
import { rm } from './rm.js';
import { serve } from './serve.js';
import { share } from './share.js';
import { sync } from './sync.js';
import { whoami } from './whoami.js';

/** Each adds one command to the program, in the order of the help. */
export const COMMANDS: ((program: Command, context: Context) => void)[] = [
  push,
  pull,
  ls,
  cat,
  rm,
  info,
  share,
  copy,
  move,
  sync,
  bucket,
  config,
  login,
  whoami,
  menu,
  serve,
  cluster,
  completions,
];
