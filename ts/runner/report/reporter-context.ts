/** What a reporter is made with. */
export interface ReporterContext {
  /** Writes to the reporter's file, or to stdout when it has none. */
  write(text: string): void;
  cwd: string;
}
