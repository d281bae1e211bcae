/** Puts the home folder in place of a first `~`. */
export function expandHome(path: string, home: string): string {
  return path.replace(process.platform === 'win32' ? /^~(?=$|[/\\])/ : /^~(?=$|\/)/, () => home);
}

/**
 * What a path on the command line was meant to be. On Windows, cmd.exe and Windows PowerShell pass `~` on as it is,
 * and `"my files\"` arrives as `my files"`. Elsewhere the shell has done its work, and both may be a file's name.
 */
export function typedPath(word: string, home: string): string {
  return process.platform === 'win32' ? expandHome(word.replace(/"$/, '/'), home) : word;
}
