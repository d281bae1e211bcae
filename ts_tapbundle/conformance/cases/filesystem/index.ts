import type { Case } from '../../case.js';
import { errors } from './errors.js';
import { files } from './files.js';
import { folders } from './folders.js';
import { streams } from './streams.js';
import { transactions } from './transactions.js';
import { watching } from './watching.js';

/** What a SmartFs provider has and a store lacks, with its methods called directly. Node's answers are the measure. */
export const filesystem: Case[] = [...folders, ...files, ...errors, ...streams, ...watching, ...transactions];
