import type { Command } from 'commander';
import type { Context } from '../context.js';
import { declareCopying } from './copy.js';

const EXAMPLES = `
A moved file keeps its ID. Links to its old key end, and it is private unless --public is given.

Examples:
  s3cli move abc123 reports/q1.pdf
  s3cli move "logs/2024-*" archive/
  s3cli move drafts/ published/ --force`;

export function move(program: Command, context: Context): void {
  const command = program.command('move').alias('mv').description('Move or rename files within the bucket');
  declareCopying(command, context, 'move').addHelpText('after', EXAMPLES);
}
