import {
  commaList,
  globList,
  isolation,
  percent,
  regularExpression,
  repeated,
  seconds,
  shard,
  wholeNumber,
} from './option-values.js';

/** A flag, and the key in package.json that gives its default: the flag's last name in camel case. */
export interface Flag {
  syntax: string;
  help: string;
  /** What the key holds. `list` is a string or an array of strings; `ref` is a boolean or a string. */
  type: 'boolean' | 'number' | 'string' | 'list' | 'ref';
  /** Checks and converts one value, from either place. */
  parse?(text: string, earlier?: string[]): unknown;
  /** It makes sense for one run only, so it has no key. */
  flagOnly?: boolean;
}

function flag(syntax: string, help: string, type: Flag['type'] = 'boolean', parse?: Flag['parse']): Flag {
  return { syntax, help, type, parse };
}

function flagOnly(...definition: Parameters<typeof flag>): Flag {
  return { ...flag(...definition), flagOnly: true };
}

/** Every flag, under its heading in the help. */
export const FLAG_GROUPS: Record<string, Flag[]> = {
  'Choosing tests:': [
    flag('--grep <regexp>', 'run only tests whose name matches', 'string', regularExpression),
    flag('--tags <a,b>', 'run only tests with one of these tags', 'list', commaList),
    flag('--changed [ref]', 'run only files affected by uncommitted changes, or by all since a git ref', 'ref'),
    flagOnly('--shard <i/n>', 'run the i-th of n parts of the files', 'string', shard),
    flagOnly('--startFrom <n>', 'begin with this file number, from 1', 'number', wholeNumber),
    flagOnly('--stopAt <n>', 'end with this file number', 'number', wholeNumber),
  ],
  'Running:': [
    flag('-w, --watch', 'rerun the files that each change affects'),
    flag('--watch-ignore <globs>', 'changes that start no run, with commas between', 'list', globList),
    flag('--jobs <n>', 'run this many files at once (default: 1)', 'number', wholeNumber),
    flag('--bail', 'stop after the first failure'),
    flag('--timeout <seconds>', 'kill a file that runs for longer', 'number', seconds),
    flag('--isolate <unit>', 'what each Node file gets to itself: process (default) or module', 'string', isolation),
    flag('--web', 'run files that name no runtime in the browser'),
    flag('--tsx', 'run Node files under tsx instead of compiling them ahead'),
    flagOnly('--inspect-brk', 'wait for a debugger before each Node file'),
  ],
  'Output:': [
    flag('-q, --quiet', 'show only failures and the summary'),
    flag('-v, --verbose', 'show all output, and the average and slowest test'),
    flag('--no-color', 'print no colour'),
    flag('--json', 'print events as JSON lines'),
    flag('--reporter <name[=file]>', 'terminal, json, tap, junit, github or a module; repeatable', 'list', repeated),
    flag('--log-file, --logfile', 'write a log for each file to .nogit/testlogs/'),
  ],
  'Snapshots and coverage:': [
    flagOnly('--update-snapshots', 'replace stored snapshots that differ'),
    flag('--snapshot-dir <folder>', 'where snapshots are kept (default: .nogit/test_snapshots)', 'string'),
    flag('--coverage', 'report which code ran, as text and lcov'),
    flag('--coverage-dir <folder>', 'where lcov.info goes (default: coverage)', 'string'),
    flag('--coverage-include <glob>', 'report on these files, loaded or not; repeatable', 'list', repeated),
    flag('--coverage-exclude <glob>', 'leave these files out; repeatable', 'list', repeated),
  ],
  'Performance:': [
    flagOnly('--save <file>', 'write a record of the run: tests, benchmarks and metrics', 'string'),
    flagOnly('--baseline <file>', 'compare the run with a saved record', 'string'),
    flagOnly('--against <ref>', 'compare with a git ref, measuring both versions in turns', 'string'),
    flag('--base-setup <command>', "run this in the ref's checkout first, such as a build", 'string'),
    flag('--base-install <command>', "install the ref's packages with this, instead of sharing yours", 'string'),
    flag('--same-tests', "run your test files on the ref's code, instead of its own"),
    flag('--threshold <percent>', 'the smallest change that matters (default: 10)', 'number', percent),
    flagOnly('--markdown <file>', 'write the comparison as Markdown', 'string'),
    flagOnly('--html <file>', 'write the comparison as one self-contained page', 'string'),
    flagOnly('--history <folder>', "draw the trend of this folder's records on the page", 'string'),
  ],
};

/** The flag's long names, without their dashes and without `no-`. */
export function namesOf({ syntax }: Flag): string[] {
  return [...syntax.matchAll(/--(?:no-)?([\w-]+)/g)].map(([, name]) => name);
}

export function keyOf(definition: Flag): string {
  return (namesOf(definition).at(-1) ?? '').replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}
