import { CliError } from '../cli-error.js';

export function changedMeanwhile(path: string): CliError {
  return new CliError('ChangedDuringSync', 'This changed during the sync, and was left as it is', {
    details: { Path: path },
    help: 'Run the sync again',
  });
}

export function cannotHold(key: string, cause: string): CliError {
  return new CliError('InvalidName', 'The folder cannot hold this key', {
    details: { Key: key, Cause: cause },
    help: 'Rename the key or what is in its way, or leave it out with --exclude',
  });
}

export function emptySide(place: string): CliError {
  return new CliError('EmptySide', 'This side has no files, so nothing was changed', {
    details: { Place: place },
    help: 'Check the name, and that the disk is mounted. If it was emptied on purpose, pass --allow-empty',
  });
}
