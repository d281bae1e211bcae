/** GitHub's runner obeys `::name` after any leading space. */
const LINE_COMMAND = /((?:^|\n)(?:[^\S\n]|\p{Cf})*)(?=::[a-z])/giu;
/** GitHub, Azure Pipelines and TeamCity obey these anywhere in a line. */
const BRACKET_COMMAND = /(##(?:vso|teamcity)?)(?=\[)/g;
const LONGEST_PREFIX = '##teamcity'.length;

/** Puts a backslash into whatever a CI service would take for a command, also when a bracket comes in a later write. */
export function defuseCommands(write: (text: string) => void): (text: string) => void {
  let lineSoFar = '';
  return (text) => {
    const safe = (lineSoFar + text).replace(LINE_COMMAND, '$1\\').replace(BRACKET_COMMAND, '$1\\');
    write(safe.slice(lineSoFar.length));
    const lastLine = safe.slice(safe.lastIndexOf('\n') + 1);
    lineSoFar = lastLine.trim() ? `.${lastLine.slice(-LONGEST_PREFIX)}` : '';
  };
}
