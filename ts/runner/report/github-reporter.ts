import { realpathSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { printable } from '../../text/index.js';
import type { Reporter, RunEvent, SourceLocation, TestFile } from '../events.js';
import { type Case, casesOfFile, casesOfRun, labelCase } from './cases.js';
import { describeFailures } from './describe-failures.js';
import { showPath } from './render-failure.js';

/** The longest title of an annotation, in characters. */
const TITLE_LIMIT = 255;

const escapeMessage = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
const escapeProperty = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);

/** Stack traces hold real paths, so the workspace must be one too. */
function findWorkspace(cwd: string): string {
  const workspace = process.env.GITHUB_WORKSPACE || cwd;
  try {
    return realpathSync(workspace);
  } catch {
    return workspace;
  }
}

/** Writes a workflow command for each failure. They come at the end, when no other reporter is in the middle of a line. */
export class GithubReporter implements Reporter {
  private readonly warnings: string[] = [];
  private cwd = '';
  private workspace = '';

  constructor(private readonly write: (text: string) => void) {}

  onEvent(event: RunEvent): void {
    if (event.type === 'run:start') {
      this.cwd = event.cwd;
      this.workspace = findWorkspace(event.cwd);
    } else if (event.type === 'warning') {
      this.warnings.push(this.render('warning', 'tstest', printable(event.message, '\n'), event.file));
    } else if (event.type === 'run:end') {
      const cases = [...event.outcome.files.flatMap(casesOfFile), ...casesOfRun(event.outcome, [])];
      for (const warning of this.warnings) this.write(warning);
      for (const entry of cases) if (entry.status === 'failed') this.write(this.renderFailed(entry));
    }
  }

  private renderFailed(entry: Case): string {
    const location = entry.failures.find(({ location }) => location && this.inWorkspace(location.file))?.location;
    const message = describeFailures(entry.failures, this.cwd) || 'The test failed.';
    return this.render('error', labelCase(entry), message, entry.file, location);
  }

  private render(level: string, title: string, message: string, file?: TestFile, location?: SourceLocation): string {
    const path = location?.file ?? (file && file.path !== '-' ? resolve(this.cwd, file.path) : undefined);
    const properties = Object.entries({
      file: path && this.inWorkspace(path),
      line: location?.line,
      col: location?.column,
      title: [...printable(title)].slice(0, TITLE_LIMIT).join(''),
    }).flatMap(([key, value]) => (value ? [`${key}=${escapeProperty(printable(String(value)))}`] : []));
    return `::${level} ${properties.join(',')}::${escapeMessage(message)}\n`;
  }

  private inWorkspace(file: string): string | undefined {
    const path = showPath(file, this.workspace);
    return isAbsolute(path) ? undefined : path;
  }
}
