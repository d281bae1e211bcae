import { Argument, type Command } from 'commander';
import type { SCRIPTS } from '../completions/index.js';
import type { Context } from '../context.js';
import { addGlobalFlags } from '../global-flags.js';

type Shell = keyof typeof SCRIPTS;

const SHELLS: Shell[] = ['bash', 'zsh', 'fish', 'powershell'];

const EXAMPLES = `
Examples:
  eval "$(s3cli completions bash)"     # in ~/.bashrc
  eval "$(s3cli completions zsh)"      # in ~/.zshrc, after compinit
  s3cli completions fish > ~/.config/fish/completions/s3cli.fish
  s3cli completions powershell | Out-String | Invoke-Expression    # in $PROFILE`;

export function completions(program: Command, context: Context): void {
  program
    .command('completions')
    .description('Print a script that completes commands and flags in a shell')
    .addArgument(new Argument('<shell>', 'the shell').choices(SHELLS))
    .addHelpText('after', EXAMPLES)
    .action(async (shell: Shell) => {
      const { levelsOf, SCRIPTS } = await import('../completions/index.js');
      const { PROVIDER_NAMES } = await import('../config/index.js');
      for (const command of program.commands) addGlobalFlags(program, command);
      const known = { '--provider <name>': [...PROVIDER_NAMES], '--output <format>': context.output.formats };
      const script = SCRIPTS[shell](levelsOf(program, known));
      await context.output.result({ shell, script }, script);
    });
}
