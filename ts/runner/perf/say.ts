import { printable } from '../../text/index.js';
import { defuseCommands } from '../report/defuse-commands.js';

/** Tells the user what is going on, on stderr, which leaves stdout to the reports. */
export function say(message: string): void {
  defuseCommands((text) => process.stderr.write(text))(`tstest: ${printable(message, '\n')}\n`);
}
