import type { Case } from '../case.js';
import { pluginChanges } from './plugin-changes.js';
import { pluginContent } from './plugin-content.js';
import { pluginList } from './plugin-list.js';
import { pluginPaths } from './plugin-paths.js';
import { pluginRaces } from './plugin-races.js';

/**
 * The eight methods, called directly: an adapter never passes a string, calls `read` or leaves out the prefix. Where
 * the interface leaves an answer open, any that loses no data is accepted. Ids are short because they are part of each
 * path, and a plugin may encode a whole path into one file name.
 */
export const plugin: Case[] = [...pluginContent, ...pluginChanges, ...pluginList, ...pluginPaths, ...pluginRaces];
